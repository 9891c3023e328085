"""The worked example of DCP328, as files. Its contributions are invented."""

from django.core.files.base import ContentFile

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
