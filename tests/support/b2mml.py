"""B2MML messages for tests."""


def tag(name, text):
    return "" if text is None else f"<{name}>{text}</{name}>"


def material(kind, product, amount, unit):
    quantity = tag("Quantity", tag("QuantityString", amount) + tag("UnitOfMeasure", unit))
    return tag(kind, f"<ID>1</ID>{tag('MaterialDefinitionID', product)}<MaterialUse>Produced</MaterialUse>{quantity}")


def segment(product="Acrylic", amount=2, unit="TNE", dates=""):
    ids = "".join(tag(f"{name}ID", "x") for name in ("ProcessSegment", "OperationsDefinition", "OperationsSegment"))
    return tag("SegmentRequirement", f"<ID>1</ID>{dates}{ids}{material('MaterialRequirement', product, amount, unit)}")


def request(order="A", state=None, priority=None, dates="", limits="", more="", **made):
    head = tag("ID", order) + dates + tag("Priority", priority) + tag("RequestState", state)
    return tag("OperationsRequest", head + segment(dates=limits, **made) + more)


def sent(*parts, noun="OperationsSchedule", verb="Sync", action=None, path="", state=None, at="2027-03-01T05:00:00Z"):
    expression = action and f'<ActionExpression actionCode="{action}">{path}</ActionExpression>'
    body = tag(noun, tag("ID", "Week 9") + tag("ScheduleState", state) + "".join(parts))
    area = tag("ApplicationArea", tag("CreationDateTime", at))
    data = tag("DataArea", tag(verb, tag("ActionCriteria", expression)) + body)
    return f'<{verb}{noun} xmlns="http://www.mesa.org/xml/B2MML" releaseID="7">{area}{data}</{verb}{noun}>'


def job(name, start=None, end=None, state=None, more=""):
    """Its times are of 1 March 2027, in UTC."""
    times = [clock and f"2027-03-01T{clock}:00Z" for clock in (start, end)]
    head = tag("StartTime", times[0]) + tag("EndTime", times[1]) + tag("JobOrderID", name) + tag("JobState", state)
    return tag("WorkResponse", "<ID>1</ID>" + tag("JobResponse", f"<ID>1</ID>{head}{more}"))
