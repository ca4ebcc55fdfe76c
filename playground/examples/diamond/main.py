"""`super()` follows the MRO, so `Framed` hands on to `Labelled`."""


class Widget:
    def __init__(self) -> None:
        self.width = self.measure()

    def measure(self) -> int:
        return 0


class Framed(Widget):
    def __init__(self, border: int = 1, **rest) -> None:
        self.border = border
        super().__init__(**rest)


class Labelled(Widget):
    def __init__(self, text: str, **rest) -> None:
        super().__init__(**rest)
        self.text = text  # Too late: try it one line up.

    def measure(self) -> int:
        return len(self.text)


class Button(Framed, Labelled):
    pass


button = Button(text="OK", border=2)
