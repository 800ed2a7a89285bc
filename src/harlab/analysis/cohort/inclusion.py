"""Apply the rules for valid days, dates and inclusion to each person's cached days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from harlab.analysis.cohort.cache import Cache, PersonDays
from harlab.analysis.cohort.dates import ALL_DAYS, Dates
from harlab.analysis.cohort.participants import Participant
from harlab.analysis.epochs import Epochs, dates_of
from harlab.analysis.nights import Night
from harlab.inference import Totals
from harlab.runtime import ModelInfo


@dataclass(frozen=True)
class PersonReport:
    """One person's days within their dates, with a row for every night between."""

    participant: Participant
    days: PersonDays
    valid_dates: list[str]
    exclusion: str


@dataclass(frozen=True)
class Cohort:
    participants: list[Participant]
    cache: Cache
    info: ModelInfo
    valid_hours: float
    valid_days: int
    dates: Dates

    def __iter__(self) -> Iterator[PersonReport]:
        """Read one person at a time, so that memory does not grow with the cohort."""
        return map(self._report, self.participants + self._without_files())

    def minutes(self, participant: Participant) -> Epochs:
        """The person's minutes within their dates."""
        if not (minutes := self.cache.minutes(participant)):
            return {}
        (first, last), dates = self._span(participant), dates_of(minutes).astype(str)
        is_kept = (dates >= first) & (dates <= last)
        return {name: values[is_kept] for name, values in minutes.items()} if is_kept.any() else {}

    def _span(self, participant: Participant) -> tuple[str, str]:
        of_any_visit = self.dates.get((participant.name, ""), ALL_DAYS)
        return self.dates.get((participant.name, participant.visit), of_any_visit)

    def _without_files(self) -> list[Participant]:
        found = {(each.name, visit) for each in self.participants for visit in (each.visit, "")}
        return [Participant(name, [], visit) for name, visit in sorted(self.dates.keys() - found)]

    def _report(self, participant: Participant) -> PersonReport:
        stored, (first, last) = self.cache.read(participant), self._span(participant)
        totals = {day: own for day, own in stored.totals.items() if first <= day <= last or not day}
        notes = list(stored.notes)
        if outside := len(stored.totals) - len(totals):
            notes.append(f"{outside} of its days left out by --dates")
        elif self.dates and (first, last) == ALL_DAYS:
            notes.append("--dates sets no limit for this person, so all days count")
        # The night after the last day reaches beyond it.
        nights = [each for each in stored.nights if first <= each.date < last or not each.date]
        days = replace(stored, totals=totals, notes=notes, nights=_every_night(nights, totals))
        valid = [day for day, own in totals.items() if day and self._is_valid(own)]
        exclusion = self._exclusion(participant, stored, len(valid))
        return PersonReport(participant, days, valid, exclusion)

    def _is_valid(self, totals: Totals) -> bool:
        """Whether a day has enough wear while awake, rounded as the table shows it."""
        return round(totals.waking_wear_seconds / 60, 2) >= round(self.valid_hours * 60, 2)

    def _exclusion(self, participant: Participant, stored: PersonDays, valid_days: int) -> str:
        reasons = {
            "no files": not participant.paths,
            "no file could be read": not stored.totals,
            "no recording has dates": not any(stored.totals),
            "too few valid days": valid_days < self.valid_days,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")


def _every_night(found: list[Night], totals: dict[str, Totals]) -> list[Night]:
    """Add an invalid night between any two recorded days that have no sleep period."""
    days = {date.fromisoformat(day) for day in totals if day}
    evenings = {day.isoformat() for day in days if day + timedelta(days=1) in days}
    lost = [Night(day, valid=False) for day in evenings - {each.date for each in found}]
    return sorted(found + lost, key=lambda each: (each.date, each.onset))
