def operators(plan):
    """Those of a plan or a profile, each as (name, details, rows)."""
    yield plan["operatorType"].split("@")[0], plan["args"].get("Details", ""), plan.get("rows")
    for child in plan.get("children", []):
        yield from operators(child)
