#import "house.typ": *
#show: house.with(title: data.title, reference: "Demonstration", confidential: false)

This document is invented. It stands in for evidence in the demonstration of Reband.
