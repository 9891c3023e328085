// The exhibits alone, to find which of them typst cannot set.
#import "house.typ": *
#show: house.with(title: "Exhibits")
#exhibits()
