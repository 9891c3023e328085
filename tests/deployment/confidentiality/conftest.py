def pytest_itemcollected(item):
    if "pages_of" in item.fixturenames:  # It walks every route.
        item.add_marker("slow")
