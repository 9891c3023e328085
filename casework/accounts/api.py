from rest_framework import generics, serializers

from casework.models import User
from casework.views.doors import signed_in


class _MeSerializer(serializers.Serializer[User]):
    name = serializers.CharField()
    email = serializers.EmailField()
    organisation = serializers.CharField(allow_null=True)
    organisation_kind = serializers.CharField(source="organisation.kind", allow_null=True)


class Me(generics.RetrieveAPIView[User]):
    """Whom the token belongs to."""

    serializer_class = _MeSerializer

    def get_object(self) -> User:
        return signed_in(self.request)
