"""What a run or a study found, read from its diagnostics and not from their words."""


def codes(result, level=None):
    return [each.code for each in result.diagnostics if level in (None, each.level)]


def the(result, code, **data):
    """The one diagnostic that has this code and these data."""
    found = [
        each
        for each in result.diagnostics
        if each.code == code and all(each._data[key] == data[key] for key in data)
    ]
    assert len(found) == 1, result.diagnostics
    return found[0]
