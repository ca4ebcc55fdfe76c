"""A call of a class goes to its metaclass first, and then to `__new__` and `__init__`."""


class Counted(type):
    made = 0

    def __call__(cls, *args, **kwargs):
        Counted.made += 1
        return super().__call__(*args, **kwargs)


class Settings(metaclass=Counted):
    def __new__(cls, path: str):
        return super().__new__(cls)

    def __init__(self, path: str, strict: bool = False) -> None:
        self.path = path
        self.strict = strict


settings = Settings("app.toml")
stricter = Settings("app.toml", strict=True)  # `__new__` gets every argument too.
