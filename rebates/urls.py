from django.urls import URLPattern, URLResolver, path

from rebates.api import charges as charges_api
from rebates.views import charges

_YEAR_OF_CHARGES = "charges/<str:distributor>/<str:gsp_group>/<int:year>/"

urlpatterns: list[URLPattern | URLResolver] = [
    path("charges/", charges.coverage_page, name="charges"),
    path(_YEAR_OF_CHARGES, charges.year_page, name="charges-year"),
]
api_urlpatterns: list[URLPattern | URLResolver] = [
    path("charges/", charges_api.CoverageView.as_view(), name="charges"),
    path(_YEAR_OF_CHARGES, charges_api.YearOfChargesView.as_view(), name="charges-year"),
]
