from django.urls import URLPattern, URLResolver, path

from rebates.api import charges as charges_api
from rebates.api import ledger as ledger_api
from rebates.views import charges, ledger, portfolio

_YEAR_OF_CHARGES = "charges/<str:distributor>/<str:gsp_group>/<int:year>/"

urlpatterns: list[URLPattern | URLResolver] = [
    path("charges/", charges.coverage_page, name="charges"),
    path(_YEAR_OF_CHARGES, charges.year_page, name="charges-year"),
    path("portfolio/", portfolio.check_portfolio, name="portfolio"),
    path("ledger/", ledger.ledger, name="ledger"),
    path("band-changes/", ledger.band_changes, name="band-changes"),
]
api_urlpatterns: list[URLPattern | URLResolver] = [
    path("charges/", charges_api.CoverageView.as_view(), name="charges"),
    path(_YEAR_OF_CHARGES, charges_api.YearOfChargesView.as_view(), name="charges-year"),
    path("ledger/", ledger_api.LedgerView.as_view(), name="ledger"),
    path("ledger/balances/", ledger_api.BalancesView.as_view(), name="ledger-balances"),
    path("band-changes/", ledger_api.BandChangesView.as_view(), name="band-changes"),
]
