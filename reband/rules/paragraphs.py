"""What each paragraph requires, in our own words. The Agreement's wording is what binds."""

SECTIONS: dict[str, dict[str, str]] = {
    "Who is banded": {
        "1.1, 1.2, 1.3, 1.4": "The residual charge collects the part of a distributor's allowed "
        "income that its other charges leave. Homes, unmetered supplies and Non-Final Demand "
        "Sites are not banded. Every other site is.",
        "1.5, 1.6, 1.9": "Sites fall into four groups: extra-high voltage, high voltage, and low "
        "voltage with or without an agreed capacity. Each group has four bands.",
        "1.7, 1.8": "Bands are set afresh for each transmission price control period. The first "
        "ran from April 2022 to March 2026.",
        "1.10": "A site counts as Final Demand, and so pays, unless its distributor holds a valid "
        "certificate that says otherwise.",
    },
    "Setting the bands": {
        "2.1, 3.1": "Each distributor sends the Banding Agent a snapshot of every site's capacity "
        "or, where it has none, its yearly consumption. In a review this is due by 31 March.",
        "2.2, 2.3, 3.2, 3.3": "The Banding Agent ranks each group's sites across Great Britain. "
        "The boundaries are the 40th, 70th and 85th percentiles, rounded up to whole units. In a "
        "review they are due by 30 April.",
        "2.4, 3.4": "Three boundaries make four bands. A site exactly on a boundary is in the "
        "lower one.",
        "2.5, 3.5": "Each distributor gives every Supplier a list of all the business MPANs on its "
        "network, with their bands. In a review this is due by 30 June.",
        "3.6": "New bands start only when the next period does.",
    },
    "Putting a site in a band": {
        "4.1": "A site with an agreed capacity is placed by its average capacity over 24 months, "
        "or over the months there are, or failing that by an estimate.",
        "4.2": "Any other site is placed by its yearly consumption. That comes from 12 to 24 "
        "months of half-hourly readings, or from its latest or default Estimated Annual "
        "Consumption, or failing those from an estimate.",
        "4.3": "The site goes in the band whose range holds its figure.",
        "4.4": "Every site is placed again before each new period.",
        "4.5, 4.6": "It then keeps its band for the whole period, unless it is reclassified, its "
        "circumstances change greatly, or it wins a dispute.",
    },
    "Sites that only store or generate": {
        "5.1, 5.2": "In 2021, a site certified by 31 July became Non-Final Demand. One that was "
        "not certified by then became Final Demand.",
        "5.3": "Its Registrants were to be told by 31 August 2021, and the band could be "
        "challenged until 30 September. With nothing agreed by 31 October, the distributor's band "
        "stood.",
        "5A.1": "A site that does nothing but provide reactive power services stops being Final "
        "Demand once its distributor has both been told and been given the certificate.",
        "5A.2": "The distributor tells the Registrants by the end of the next month. The charge "
        "stops from the next billing period, and a rebate runs from the day the certificate came.",
    },
    "When a site changes": {
        "6.1": "A site can change band in mid-period if its voltage changes, if a change of use or "
        "layout greatly alters its capacity or consumption, or if it gains or loses an agreed "
        "capacity.",
        "6.2": "An application about use or layout needs a director's signed letter. One about "
        "capacity also needs the signed Connection Agreement.",
        "6.3": "Capacity or consumption must have moved by more than half, up or down, from the "
        "figure on which the site was placed.",
        "6.4": "The new band is billed from the next billing period. A rebate runs from the day "
        "the request came. An extra charge runs from the day the Registrant was told.",
    },
    "Disputes": {
        "7.1, 7.2": "A distributor must take care to band sites rightly. If a Customer or its "
        "agent questions a band, it must investigate and negotiate in good faith.",
        "7.3": "If they cannot agree, the Customer can send the Secretariat a Dispute Notice, with "
        "its case in detail and its evidence.",
        "7.4": "The Secretariat passes it on within 2 Working Days. The distributor has 10 to "
        "answer.",
        "7.5": "Both sides then get the whole notice. Unless the Customer confirms within 10 "
        "Working Days, the dispute closes.",
        "7.6": "Anything that either side adds afterwards joins the notice.",
    },
    "The Disputes Committee": {
        "7.7": "The committee hears only disputes that have been confirmed.",
        "7.8, 7.11": "Distributors elect three members and Suppliers three, each with an "
        "alternate and a term of office. A Panel member can be called in where a meeting would "
        "otherwise lack a quorum.",
        "7.9": "The Authority can appoint further members, and remove them.",
        "7.10": "The Authority and the Consumer Body can each send someone to speak, but not to "
        "vote.",
        "7.12, 7.13": "The Secretariat calls each meeting. Its notice gives the time, the place, "
        "the agenda and the papers, and any change to the agenda is sent round.",
        "7.14": "A quorum is three members who are independent of the dispute, with at least one "
        "elected by Suppliers and one by distributors.",
        "7.15": "A band changes only if most of those who vote are in favour. The decision binds "
        "the parties, but leaves the Customer's statutory rights alone.",
        "7.16": "Only the two sides, the committee, the Secretariat and the Authority may see what "
        "is in a notice.",
        "7.17": "If the band changes, the Registrant is owed a rebate from the first wrong charge, "
        "going back at most six years, or five in Scotland. The new band is billed from the next "
        "billing period.",
    },
    "Words": {
        "8.1": "A Working Day is defined in the main body of the Agreement, which Reband's makers "
        "did not have. Related Persons and Panel elections are too.",
        "8.2": "A Single Site is everything under one Connection Agreement. Its Registrant is "
        "usually its Supplier. A site in MPAS is certified by a Supplier, and one in CMRS by its "
        "Customer or CVA Registrant.",
    },
    "Private networks (DCP328, a draft that is not known to be in force)": {
        "DCP328 71, 88A, 88B, 28.6": "A tariff is the sum of what each level of the network costs, "
        "with credits for generation. Customers on a private network do not pay for the levels "
        "that its operator provides.",
        "DCP328 88C, 88D, 28.6A, 28.6B": "Their capacity and reactive power charges are folded "
        "into the fixed charge.",
        "DCP328 95A": "Their residual charge shrinks in proportion to their other charges.",
        "DCP328 88E, 88F": "The rebate for each customer is the ordinary charge less the private "
        "network's, and never below zero.",
        "DCP328 185, 186, 187, 188": "The operator of a network whose customers all have "
        "settlement meters can claim those rebates, with evidence, for each year to 31 March.",
        "DCP328 146A, 146B, 28.3, 28.4, 29.5A": "Where only some have their own meters, one "
        "Supplier is charged for the flow at the network's boundary, and there is no rebate.",
        "DCP328 28.2, 28.5": "At extra-high voltage, the boundary's flow is worked out from the "
        "meters inside it, and its fixed and capacity charges are shared among their customers.",
    },
}
