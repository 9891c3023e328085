"""A site as JSON."""

from typing import Any

from rest_framework import serializers

from casework.api.fields import optional_date, text, texts


class AllocationSerializer(serializers.Serializer[Any]):
    from_date = serializers.DateField(source="span.from_date")
    to_date = serializers.DateField(source="span.to_date")
    band = serializers.CharField(source="span.band")
    tariff = serializers.CharField(source="span.tariff")
    group = serializers.CharField(source="span.group")
    figure = serializers.DecimalField(18, 6, source="span.figure", allow_null=True)
    months = serializers.IntegerField(source="span.months", allow_null=True)
    paragraph = serializers.CharField(source="working.paragraph")
    working = texts(source="working.steps")
    case = serializers.CharField(source="case.reference", allow_null=True)


class MeterSerializer(serializers.Serializer[Any]):
    mpan = serializers.CharField(source="identifier")
    direction = serializers.CharField()
    llfc = text()


class RegistrationSerializer(serializers.Serializer[Any]):
    mpan = serializers.CharField(source="meter_id")
    registrant = serializers.CharField(source="registrant.name")
    registrant_id = serializers.IntegerField()
    from_date = serializers.DateField()
    to_date = optional_date()


class ExclusionSerializer(serializers.Serializer[Any]):
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    classification = serializers.CharField()


class SiteChangeSerializer(serializers.Serializer[Any]):
    changed_at = serializers.DateTimeField(source="row.recorded_at")
    by = serializers.CharField()
    load = serializers.CharField(source="load.reference", allow_null=True)
    mpan = text(source="row.meter")
    detail = serializers.CharField(source="row.detail")
    before = text(source="row.before")
    after = text(source="row.after")


class _SiteSerializer(serializers.Serializer[Any]):
    mpan = serializers.CharField(source="site.lead_meter")
    name = text(source="site.name")
    address = text(source="site.address")
    postcode = text(source="site.postcode")
    distributor = serializers.CharField(source="site.distributor.code")
    gsp_group = serializers.CharField(source="site.gsp_group")
    in_scotland = serializers.BooleanField(source="site.in_scotland")


class SiteRowSerializer(_SiteSerializer):
    band = serializers.CharField(source="billed.band", allow_null=True)
    tariff = serializers.CharField(source="billed.tariff", allow_null=True)


class SitePageSerializer(serializers.Serializer[Any]):
    next = serializers.URLField(allow_null=True)
    results = SiteRowSerializer(many=True)


class SiteSerializer(_SiteSerializer):
    band = serializers.CharField(source="current.span.band", allow_null=True)
    tariff = serializers.CharField(source="current.span.tariff", allow_null=True)
    billed = AllocationSerializer(many=True)
    corrections = AllocationSerializer(many=True)
    meters = MeterSerializer(many=True)
    registrations = RegistrationSerializer(many=True)
    exclusions = ExclusionSerializer(many=True)
    changes = SiteChangeSerializer(many=True)
