"""How a report writes a message, and how a message that repeats another is recognised."""

from collections.abc import Collection

from .._messages import Message, Remedy, Spelling


class ReportSpelling(Spelling):
    """A report's reader runs nothing, so options are named in words and no remedy is offered."""

    def argument(self, name: str) -> str:
        return {"rng": "seed", "n_resamples": "resamples"}.get(name, name.replace("_", " "))

    def setting(self, name: str, value: object) -> str:
        if isinstance(value, list | tuple):
            value = ", ".join(map(str, value))
        if value is None or value is False:
            return f"no {self.argument(name)}"
        return self.argument(name) if value is True else f"{self.argument(name)} {value}"

    def function(self, name: str) -> str:
        return name.replace("_", " ")

    def offers(self, remedy: Remedy) -> bool:
        return False


def unlabelled(text: str) -> set[str]:
    """A note, and what it says without each name of a group or a method that was put before it."""
    if isinstance(text, Message) and isinstance(last := text.parts[-1], str):
        return {text, *unlabelled(last)}
    return {text}


def repeats(text: str, others: Collection[str]) -> bool:
    """Whether a note is one of some others, perhaps after the name of a group."""
    return not unlabelled(text).isdisjoint(others)
