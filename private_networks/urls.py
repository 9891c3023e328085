from django.urls import URLPattern, URLResolver, path

from private_networks.api import views as api
from private_networks.views import charges, register

_ONE = "private-networks/<id:pk>/"

urlpatterns: list[URLPattern | URLResolver] = [
    path("private-networks/", register.system_list, name="private-networks"),
    path("private-networks/new/", register.new_system, name="private-network-new"),
    path("private-networks/contributions/", register.tariff_inputs, name="private-network-inputs"),
    path("private-networks/tariffs/", charges.own_tariffs, name="private-network-own-tariffs"),
    path(_ONE, register.system_detail, name="private-network"),
    path(f"{_ONE}edit/", register.edit_system, name="private-network-edit"),
    path(f"{_ONE}uploads/<slug:name>/", register.upload, name="private-network-upload"),
    path(f"{_ONE}meters.csv", register.meters, name="private-network-meters"),
    path(f"{_ONE}tariffs/", charges.system_tariffs, name="private-network-tariffs"),
    path(f"{_ONE}charged/", charges.who_is_charged, name="private-network-charged"),
    path(f"{_ONE}half-hours.csv", charges.half_hours, name="private-network-half-hours"),
    path(f"{_ONE}shares/", charges.shares, name="private-network-shares"),
    path(f"{_ONE}shares.csv", charges.share_file, name="private-network-share-file"),
    path(f"{_ONE}boundary/", register.boundary_charges, name="private-network-boundary-charges"),
]
api_urlpatterns: list[URLPattern | URLResolver] = [
    path("private-networks/", api.SystemList.as_view(), name="private-networks"),
    path("private-networks/contributions/", api.Inputs.as_view(), name="private-network-inputs"),
    path(_ONE, api.SystemDetail.as_view(), name="private-network"),
    path(f"{_ONE}uploads/<slug:name>/", api.Uploads.as_view(), name="private-network-upload"),
]
