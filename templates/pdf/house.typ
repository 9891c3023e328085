// The house style. Every template starts:
//
//   #import "house.typ": *
//   #show: house.with(title: "Rebate statement", reference: data.reference)
//
// Strings from `data` are shown as they are. Never pass one to `eval`.

#let data = json("data.json")

#let ink = rgb("#0b0c0c")
#let accent = rgb("#12436d")
#let muted = rgb("#505a5f")
#let hairline = 0.5pt + rgb("#b1b4b6")
#let tint = rgb("#f3f2f1")

#let house(title: "", subtitle: none, reference: "", confidential: true, landscape: false, body) = {
  set document(title: (title + " " + reference).trim(), author: "Reband")
  set text(font: "Libertinus Serif", size: 11pt, lang: "en", region: "gb", fill: ink)
  set par(leading: 0.6em, spacing: 0.95em)
  set page(
    paper: "a4",
    flipped: landscape,
    margin: (x: 20mm, top: 24mm, bottom: 22mm),
    header: text(size: 9pt, fill: muted)[#strong[Reband] · #title #h(1fr) #reference],
    footer: context text(size: 9pt, fill: muted)[
      #if confidential [Confidential]
      #h(1fr)
      Page #counter(page).display() of #counter(page).final().first()
    ],
  )
  show heading: set text(fill: accent)
  show heading: set block(above: 1.5em, below: 0.75em)
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 2): set text(size: 12.5pt)
  // An address or a file's hash has no spaces, and would otherwise run off the page.
  show regex("\S{40,}"): run => run.text.clusters().chunks(20).map(part => box(part.join())).join()

  block(below: 1.4em, width: 100%, stroke: (bottom: 1.5pt + accent), inset: (bottom: 9pt))[
    #text(size: 22pt, weight: "bold", fill: accent, title)
    #if subtitle != none [\ #text(size: 12.5pt, fill: muted, subtitle)]
  ]
  body
}

// What somebody typed, with its paragraphs and line breaks kept.
#let prose(typed, empty: "None given.") = {
  if typed == none or typed.trim() == "" { return par(text(fill: muted, empty)) }
  for paragraph in typed.replace("\r\n", "\n").trim().split(regex("\n\s*\n")) { par(paragraph) }
}

// Pairs of a label and a value.
#let facts(pairs) = table(
  columns: (34%, 1fr),
  stroke: (_, _) => (bottom: hairline),
  inset: (x, _) => (left: if x == 0 { 0pt } else { 8pt }, y: 5pt),
  ..pairs.map(((label, value)) => (strong[#label], [#value])).flatten(),
)

// A table whose header repeats on each page. `numeric` lists the columns set to the right,
// counted from 0, and `total` is a last row in bold.
#let listing(header, rows, columns: auto, numeric: (), total: none, size: 10pt) = {
  set text(size: size, number-width: "tabular")
  table(
    columns: if columns == auto { (1fr,) + (auto,) * (header.len() - 1) } else { columns },
    align: (x, _) => if x in numeric { right } else { left },
    stroke: (_, _) => (bottom: hairline),
    fill: (_, y) => if y == 0 { tint },
    inset: 5pt,
    table.header(..header.map(label => strong[#label])),
    ..rows.flatten().map(cell => [#cell]),
    ..if total != none { total.map(cell => strong[#cell]) },
  )
}

// A result or a warning that must not be missed.
#let callout(body) = block(
  width: 100%, fill: tint, stroke: (left: 3pt + accent), inset: 10pt, [#body],
)

#let small(body) = text(size: 9pt, fill: muted, [#body])

// The files bound in by `render_with_exhibits`, each starting a page.
#let exhibits(start: 0, end: none) = for exhibit in data.exhibits.slice(start, end) {
  let framed(number) = block(
    width: 100%, height: 1fr, stroke: hairline, inset: 1pt,
    image(
      exhibit.file, format: "pdf", page: number, alt: exhibit.name,
      width: 100%, height: 100%, fit: "contain",
    ),
  )
  pagebreak(weak: true)
  heading(level: 2)[Exhibit #exhibit.number: #exhibit.name]
  par(small[#exhibit.label \ SHA-256 #exhibit.sha256])
  if exhibit.note != "" { callout(exhibit.note) }
  if exhibit.attached { pdf.attach(exhibit.file, description: exhibit.name) }
  if exhibit.shown_as == "text" {
    raw(exhibit.text, block: true)
  } else if exhibit.shown_as == "pdf" {
    for number in range(1, exhibit.pages + 1) {
      if number > 1 {
        pagebreak()
        par(small[Exhibit #exhibit.number, page #number of #exhibit.pages])
      }
      framed(number)
    }
  }
}
