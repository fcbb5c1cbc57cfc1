"""Lists the Python package's public functions, each with its arguments' defaults."""


def public_surface():
    import inspect

    import longwave

    functions = {}
    for name in longwave.__all__:
        member = getattr(longwave, name)
        if inspect.isfunction(member):
            functions[name] = member
        elif name != "rbridge":
            parts = getattr(member, "__all__", [part for part in dir(member) if part[0] != "_"])
            functions |= {f"{name}.{part}": getattr(member, part) for part in parts}
    return {
        name: {
            argument.name: "required" if argument.default is argument.empty else argument.default
            for argument in inspect.signature(function).parameters.values()
            if argument.name != "self"
        }
        for name, function in functions.items()
        if inspect.isfunction(function)
    }


surface = public_surface()
