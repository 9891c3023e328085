#import "house.typ": *
#show: house.with(
  title: "Report for the Panel",
  subtitle: data.first_date + " to " + data.last_date,
  reference: "Schedule 32",
  confidential: false,
)

As at #data.as_at. This report names no party, site or sum.

#for chart in data.charts {
  block(above: 2em, breakable: chart.bars.len() > 20)[
    == #chart.title
    #small(chart.measure)
    #if chart.bars.len() == 0 [\ There were none in this period.] else {
      table(
        columns: (2.2fr, 1fr, 2fr),
        align: (left + horizon, right + horizon, left + horizon),
        stroke: (_, _) => (bottom: hairline),
        ..chart.bars.map(bar => (
          [#bar.label],
          [*#bar.text* #small(bar.note)],
          rect(width: float(bar.length) * 1%, height: 9pt, fill: accent),
        )).flatten(),
      )
    }
  ]
}
