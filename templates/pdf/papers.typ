// The committee's documents: chapters of sections, as `disputes/papers/layout.py` lays them out.
#import "house.typ": *
#show: house.with(
  title: data.title, subtitle: data.subtitle, reference: data.reference,
  confidential: data.confidential,
)

#if data.indexed {
  show outline.entry.where(level: 1): set block(above: 1.1em)
  show outline.entry.where(level: 1): strong
  outline(title: "Index", depth: 2)
}

#for chapter in data.chapters {
  if data.indexed { pagebreak(weak: true) }
  if chapter.title != "" { heading(level: 1, chapter.title) }
  for section in chapter.sections {
    if section.title != "" { heading(level: 2, section.title) }
    if section.callout != "" { callout(section.callout) }
    if section.text != "" { prose(section.text) }
    if section.facts != () { facts(section.facts) }
    if section.rows != () { listing(section.header, section.rows, columns: section.widths.map(w => w * 1fr)) }
  }
  exhibits(start: chapter.exhibits.at(0), end: chapter.exhibits.at(1))
}
