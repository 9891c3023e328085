"""The worked example of DCP328, as files. Its contributions are invented."""

from django.core.files.base import ContentFile
from django.utils import timezone

from casework.forms import as_form_data
from private_networks.actions.register import save_system
from private_networks.actions.uploads import upload_named, upload_table, upload_tariff_inputs
from private_networks.forms.systems import FileForm, SystemForm, TariffInputsForm
from private_networks.models import PrivateNetworkClaim
from tests.support.cases import act, begin, evidence
from tests.support.tables import mpan

CONTRIBUTIONS = """\
tariff,level,red_p_kwh,amber_p_kwh,green_p_kwh,fixed_p_day,capacity_p_kva_day,reactive_p_kvarh
Homes,ehv-network,6,0.4,0.05,0,0,0
Homes,hv-network,3,0.3,0.03,0,0,0
Homes,lv-substation,1.5,0.15,0.01,0,0,0
Homes,lv-network,0,0,0,4,0,0
Homes,lv-customer,0,0,0,5,0,0
Homes,residual,0,0,0,20,0,0
Works,hv-network,3.65,0,0,10,2,0.1
Works,lv-network,3.65,0,0,10,2,0.1
Works,residual,0,0,0,400,0,0
"""
# At HV, Works keeps half of its charges and so half of its residual. With an average 100 kVA and
# 100 kVArh a day, its tariff is 3.65p a red kWh and 10 + 200 + 10 + 200 = 420p a day.
VOLUMES = """\
tariff,red_mwh,amber_mwh,green_mwh,mpans,import_kva,exceeded_kva,reactive_mvarh
Homes,5,40,35,10,,,
Works,100,0,0,10,1000,3,365
Empty,0,0,0,0,,,
"""


def table(text, name="table.csv"):
    return ContentFile(text.encode(), name=name)


def register(user, **details):
    details = {
        "name": "Invented Park",
        "connection": "hv-network",
        "arrangement": "fully-settled",
    } | details
    form = SystemForm(*as_form_data(details), user=user)
    return save_system(form=form, user=user, now=timezone.now())


def upload(system, name, text, user):
    form = FileForm({}, {"file": table(text)})
    kind = upload_named(name)
    return upload_table(upload=kind, system=system, form=form, user=user, now=timezone.now())


def upload_tariffs(user, year="2025/26", contributions=CONTRIBUTIONS):
    files = {"contributions": table(contributions), "volumes": table(VOLUMES)}
    form = TariffInputsForm({"year": year, "source": "Invented figures."}, files)
    return upload_tariff_inputs(form=form, user=user, now=timezone.now())


def homes(count, first=1):
    rows = (f"{mpan(first + n)},2020-01-01,,Homes\n" for n in range(count))
    return "mpan,connected_from,connected_to,tariff\n" + "".join(rows)


def park(people, meters=None, **details):
    """A network of `people.customer`, with two homes unless `meters` says otherwise."""
    system = register(people.customer, distributor=people.distributor.organisation, **details)
    upload(system, "meters", meters or homes(2), people.customer)
    return system


def apply(system, user, since="2025-04-01"):
    data = {"system": system, "fully_settled_since": since, "evidence": evidence()}
    return begin(PrivateNetworkClaim, "apply", user, **data)


def accepted(people, system=None, since="2025-04-01"):
    return act(apply(system or park(people), people.customer, since), "accept", people.distributor)
