"""The ledger and the band changes, as JSON."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers

from casework.api.fields import money, optional_date, text
from casework.errors import NoSuchCase, require_valid
from casework.models import User
from casework.views.doors import signed_in
from rebates.api.statements import ShareSerializer
from rebates.forms.ledger import BillingPeriodForm, LedgerFilter
from rebates.queries import ledger as queries


class LedgerEntrySerializer(ShareSerializer):
    statement = serializers.CharField()
    about = serializers.CharField(source="statement.about")
    distributor = serializers.CharField(source="statement.distributor")
    owed_since = serializers.DateField(source="statement.received_date")
    issued_date = optional_date(source="statement.issued_date")


class BalanceSerializer(serializers.Serializer[queries.Balance]):
    distributor = serializers.CharField()
    payee = serializers.CharField()
    issued_gbp = money()
    not_yet_issued_gbp = money()
    since_date = serializers.DateField()
    statements = serializers.IntegerField()


class BandChangeSerializer(serializers.Serializer[queries.BandChange]):
    meter = serializers.CharField()
    distributor = serializers.CharField()
    registrant = text()
    gsp_group = serializers.CharField()
    effective_date = serializers.DateField()
    old_tariff = text()
    old_band = text()
    new_tariff = serializers.CharField()
    new_band = serializers.CharField()
    classification = serializers.CharField()


class _List(generics.ListAPIView[Any]):
    filter_backends = ()

    def reader(self, may_read: Callable[[User], bool]) -> User:
        if not may_read(user := signed_in(self.request)):
            raise NoSuchCase("Your organisation has no ledger.")
        return user


@extend_schema(parameters=[OpenApiParameter("show", enum=["outstanding", "settled", "all"])])
class LedgerView(_List):
    """Each payee's share of each statement, oldest first. By default, those still owed."""

    serializer_class = LedgerEntrySerializer

    def get_queryset(self) -> Any:
        entries = queries.entries(self.reader(queries.has_a_ledger))
        return require_valid(LedgerFilter(self.request.query_params)).narrow(entries)


class BalancesView(_List):
    """What each distributor owes each payee. A negative sum is owed the other way."""

    serializer_class = BalanceSerializer

    def get_queryset(self) -> Any:
        return queries.balances(self.reader(queries.has_a_ledger))


@extend_schema(
    parameters=[OpenApiParameter("period", description="As 2027-01. Next month by default.")]
)
class BandChangesView(_List):
    """The bands that decisions change from the start of a billing period."""

    serializer_class = BandChangeSerializer

    def get_queryset(self) -> Any:
        user = self.reader(queries.bills_sites)
        form = require_valid(BillingPeriodForm(self.request.query_params))
        return queries.band_changes(user, form.cleaned_data["period"])
