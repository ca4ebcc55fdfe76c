"""A base's `__init__` calls an override before the subclass has set up."""


class Widget:
    def __init__(self) -> None:
        self.size = self.measure()

    def measure(self) -> int:
        return 0


class Label(Widget):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def measure(self) -> int:
        return len(self.text)


title = Label("Hello")
