"""A site as JSON."""

from typing import Any

from rest_framework import serializers


class _Serializer(serializers.Serializer[Any]):
    pass


class AllocationSerializer(_Serializer):
    from_date = serializers.DateField(source="span.from_date")
    to_date = serializers.DateField(source="span.to_date")
    band = serializers.CharField(source="span.band")
    tariff = serializers.CharField(source="span.tariff")
    group = serializers.CharField(source="span.group")
    figure = serializers.DecimalField(18, 6, source="span.figure", allow_null=True)
    months = serializers.IntegerField(source="span.months", allow_null=True)
    paragraph = serializers.CharField(source="working.paragraph")
    working = serializers.ListField(source="working.steps", child=serializers.CharField())
    case = serializers.CharField(source="case.reference", allow_null=True)


class MeterSerializer(_Serializer):
    mpan = serializers.CharField(source="identifier")
    direction = serializers.CharField()
    llfc = serializers.CharField(allow_blank=True)


class RegistrationSerializer(_Serializer):
    mpan = serializers.CharField(source="meter_id")
    registrant = serializers.CharField(source="registrant.name")
    registrant_id = serializers.IntegerField()
    from_date = serializers.DateField()
    to_date = serializers.DateField(allow_null=True)


class _SiteSerializer(_Serializer):
    mpan = serializers.CharField(source="site.lead_meter")
    name = serializers.CharField(source="site.name", allow_blank=True)
    address = serializers.CharField(source="site.address", allow_blank=True)
    postcode = serializers.CharField(source="site.postcode", allow_blank=True)
    distributor = serializers.CharField(source="site.distributor.code")
    gsp_group = serializers.CharField(source="site.gsp_group")
    in_scotland = serializers.BooleanField(source="site.in_scotland")


class SiteRowSerializer(_SiteSerializer):
    band = serializers.CharField(source="billed.band", allow_null=True)
    tariff = serializers.CharField(source="billed.tariff", allow_null=True)


class SitePageSerializer(_Serializer):
    next = serializers.URLField(allow_null=True)
    results = SiteRowSerializer(many=True)


class SiteSerializer(_SiteSerializer):
    band = serializers.CharField(source="current.span.band", allow_null=True)
    tariff = serializers.CharField(source="current.span.tariff", allow_null=True)
    billed = AllocationSerializer(many=True)
    corrections = AllocationSerializer(many=True)
    meters = MeterSerializer(many=True)
    registrations = RegistrationSerializer(many=True)
