#import "house.typ": *
#show: house.with(title: data.heading, subtitle: data.about, reference: data.reference)

#callout[
  #text(size: 13pt, strong(data.headline))
  #if data.is_draft [\ This statement has not been issued, and can still change.]
]

#facts(data.facts.slice(1))

#if data.steps.len() > 0 [
  == #data.steps_heading#if data.paragraph != "" [ (paragraph #data.paragraph)]
  #data.steps.join(parbreak())
]

#for warning in data.warnings { callout(warning) }

#if data.lines.len() > 0 [
  == Lines
  #listing(
    ("Dates", "Registrant", "Days", "Billed\np/day", "Correct\np/day", "Source", "Amount"),
    data.lines,
    columns: (auto, 1fr, auto, auto, auto, auto, auto),
    numeric: (2, 3, 4, 5, 6),
    total: ("Total", "", "", "", "", "", data.total),
    size: 9.5pt,
  )
  #small(data.method)

  #block(breakable: false, above: 1.6em)[
    == Sources of the rates
    #text(size: 9.5pt, enum(..data.sources))
  ]
]

#if data.items.len() > 0 [
  == Lines
  #listing(
    ("For", "Working", "Number", "Amount"),
    data.items,
    columns: (1fr, 2fr, auto, auto),
    numeric: (2, 3),
    total: ("Total", "", "", data.total),
    size: 9pt,
  )
  #small(data.method)
]

#if data.shares.len() > 0 [
  #block(breakable: false, above: 1.6em)[
    == Payment
    #listing(
      ("Payee", "Credit note or invoice", "Lines come to", "Payable"),
      data.shares,
      numeric: (2, 3),
    )
    #small[A negative sum payable is owed to the distributor.]
  ]
]

#if data.transmission != "" [
  == Transmission charges
  #data.transmission
]

#if data.readings.len() > 0 [
  == Where the Schedule is silent
  This statement depends on these readings of it.
  #text(size: 9.5pt, list(..data.readings))
]
