from casework.models import Case, Organisation


def lock_case_row(pk: int) -> Case:
    """Hold a case until the transaction ends.

    Everything locks this one row, never a subclass's, so two writers cannot each hold half a
    case. SQLite has no row locks: there every transaction begins by taking the whole database.
    """
    return Case.objects.select_for_update(no_key=True).get(pk=pk)


def lock_organisation(pk: int) -> Organisation:
    """For work that must take turns, but has no one case to lock."""
    return Organisation.objects.select_for_update(no_key=True).get(pk=pk)
