class Scheduled:
    def __init_subclass__(cls, retries: int = 0, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        cls.retries = retries


class Named:
    def __init_subclass__(cls, name: str = "job", **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        cls.name = name
