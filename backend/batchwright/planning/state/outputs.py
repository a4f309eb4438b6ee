"""Where each output is: in its unit, in a tank, taken, or elsewhere. All times are in millionths."""

from collections import defaultdict

from batchwright.planning.state.courses import Leg
from batchwright.planning.state.floor import Floor, Use
from batchwright.planning.state.starts import assume_suppliers


class Outputs:
    """Gives every begun operation its tank and its release, as far as those are known."""

    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._tanks = [tank.name for tank in floor.problem.tanks]
        self._legs = [leg for course in floor.courses for leg in course.begun]
        self._stays: dict[str, list[Leg]] = defaultdict(list)
        # The outputs that cannot still be where they were, though no taker has begun: by when they had left.
        self.displaced: dict[Leg, int] = {}
        for leg in self._legs:
            leg.tank = None
        entries = {leg: entry for leg in self._legs if (entry := self._tank_entry(leg)) is not None}
        self._fill_tanks(entries)
        for tank, stays in self._stays.items():
            use = floor.uses.get(tank)
            if stays and use and use.start > stays[-1].tank_start:
                if _has_left_unit(stays[-1]):
                    self._vacate(stays[-1], use.start)
                else:
                    stays.pop().tank = None
        for leg in self._legs:
            self._release(leg)

    def assume_taken(self) -> bool:
        """A displaced output went on as published, if its takers' units were free. Return whether any did."""
        floor = self._floor
        lines = floor.lines()
        went_on = False
        for leg, left in self.displaced.items():
            takers = leg.waiting_takers
            starts = [self._start_of_taker(leg, taker, left, lines[taker.planned.unit or ""]) for taker in takers]
            if floor.assumptions.strict or None in starts:
                continue
            for taker, start in zip(takers, starts, strict=True):
                taker.begin(start or 0)
                lines[taker.unit].append(taker)
                when = f"to have begun on {taker.unit} at {floor.words.moment(taker.start)}"
                text = f"{taker} has no report, though its feed has left {leg.tank or leg.unit}. It is taken {when}."
                floor.note(taker, "start", text)
            assume_suppliers(floor, leg.course)
            went_on = True
        return went_on

    def store_displaced(self) -> None:
        """The other displaced outputs are in a free tank, or else outside the plant's vessels."""
        floor = self._floor
        for leg, left in self.displaced.items():
            why = f"The output of {leg} cannot still be in {leg.tank or leg.unit}, and no report says where it is."
            entry = max(leg.end, left - leg.transfer)
            allowed = self._tanks if leg.task.tanks is None else leg.task.tanks
            tanks = [tank for tank in allowed if leg.storage == "FIS" and not leg.tank and self._is_free(tank, entry)]
            if leg.tank:
                floor.uses[leg.tank] = max(
                    [Use(leg.course.record.product, leg.tank_start, left), *filter(None, [floor.uses.get(leg.tank)])],
                    key=lambda use: use.start,
                )
                leg.release = min(leg.release or left, floor.now)
                leg.tank = None
            if tanks and len(leg.waiting_takers) == len(leg.takers):
                self._enter(leg, tanks[0], entry)
                floor.note(leg, "output", f"{why} It is taken to be in {tanks[0]}.")
            else:
                floor.note(leg, "output", f"{why} It is taken to be stored elsewhere.")

    def _fill_tanks(self, entries: dict[Leg, int]) -> None:
        """An output of which nothing shows that it has left its unit waits for its published turn in the tank."""
        floor = self._floor
        published = [
            leg for course in floor.courses if course.over_at is None for leg in course.legs if leg.planned.tank
        ]
        waiting = sorted(entries, key=lambda leg: (entries[leg], self._drawn(leg) or floor.now + 1))
        passed_over: list[Leg] = []
        for leg in waiting:
            passed_over.append(leg)
            for each in sorted(passed_over, key=lambda each: each.planned.tank_start or 0):
                ahead = (other for other in published if _goes_ahead(other, each))
                if _has_left_unit(each) or all(
                    other.tank or (_has_left_unit(other) and other not in entries) for other in ahead
                ):
                    passed_over.remove(each)
                    self._enter(each, each.reported.tank or each.planned.tank or "", entries[each])

    def _tank_entry(self, leg: Leg) -> int | None:
        """When the output entered the tank that is reported or published, if it has."""
        said = leg.reported
        if (said.tank or leg.planned.tank) not in self._tanks or not leg.takers or leg.is_feeding:
            return None
        if said.tank_start is not None:
            wished = said.tank_start
        elif said.release is not None:
            wished = said.release - leg.transfer
        else:
            wished = leg.end if said.tank or leg.planned.tank_start is None else leg.planned.tank_start
        limits = [taker.feeds[leg] for taker in leg.takers if leg in taker.feeds]
        limits += [] if leg.followed_at is None else [leg.followed_at - leg.transfer]
        entry = max(leg.end, min([wished, *limits]))
        is_lost_sooner = leg.course.is_lost and entry >= (leg.course.over_at or 0)
        # What is only published to happen at this very moment is still to come.
        is_known = _has_left_unit(leg)
        # One that may have ended unreported may be in its tank already, so it is given that tank.
        is_known |= leg.is_overdue and wished < self._floor.now
        return entry if entry < self._floor.now + is_known and not is_lost_sooner else None

    def _enter(self, leg: Leg, tank: str, entry: int) -> None:
        """An output that is only published to go into a tank has waited for the one before it."""
        stays = self._stays[tank]
        if stays and _has_left_unit(leg) and not _has_left_unit(stays[-1]):
            # The tank was free for this output, so the other has not been put there after all.
            stays.pop().tank = None
        last = stays[-1] if stays else None
        use = self._floor.uses.get(tank)
        free = last.tank_release if last else use.release if use and use.start <= entry else entry
        limits = [taker.feeds[leg] for taker in leg.takers if leg in taker.feeds]
        limits += [time for time in (leg.followed_at, leg.reported.release) if time is not None]
        latest = min([self._floor.now - (not leg.is_overdue), *limits])
        before = last.course.record.product if last else use.product if use else None
        wash = self._floor.changeovers.between(tank, before, leg.course.record.product) if before else 0
        if leg.reported.tank is None and free is not None and free + wash > entry:
            if free + wash > latest and not limits:
                return
            entry = max(entry, min(free + wash, latest))
        if free is None or free > entry:
            if leg.reported.tank is None and not (limits and leg.waiting_takers):
                return
            if last:
                self._vacate(last, entry)
        leg.tank = tank
        leg.tank_start = entry
        emptied = leg.reported.tank_release if not leg.waiting_takers else None
        drawn = emptied or self._drawn(leg)
        leg.tank_release = None if drawn is None else max(drawn, entry)
        if (
            leg.waiting_takers
            and drawn is None
            and (leg.reported.tank_release or self._floor.now + 1) <= self._floor.now
        ):
            self._vacate(leg, leg.reported.tank_release or 0)
        self._stays[tank].append(leg)

    def _vacate(self, leg: Leg, time: int) -> None:
        """The output had left its tank by this time."""
        if leg.tank_release is None:
            self.displaced[leg] = time
        leg.tank_release = max(leg.tank_start, min(time, time if leg.tank_release is None else leg.tank_release))

    def _drawn(self, leg: Leg) -> int | None:
        """When the takers have had all the output, or None if one of them has yet to begin."""
        if leg.waiting_takers:
            return leg.course.over_at
        done = (taker.end if leg.feeds_continuously(taker) else taker.feeds[leg] + leg.transfer for taker in leg.takers)
        drawn = max(done, default=leg.end + leg.transfer)
        return drawn if leg.course.over_at is None else min(drawn, leg.course.over_at)

    def _release(self, leg: Leg) -> None:
        said = leg.reported
        over_at = leg.course.over_at
        if leg.is_feeding:
            emptied = over_at
        elif said.release is not None and (said.release <= self._floor.now or not leg.waiting_takers):
            emptied = said.release
        elif leg.tank:
            emptied = leg.tank_start + leg.transfer
        elif leg.storage == "UIS" and not _stays_in_place(leg):
            emptied = leg.end + leg.transfer
        else:
            emptied = self._drawn(leg)
        limits = [
            time
            for time in (emptied, leg.followed_at, None if emptied == said.release else over_at)
            if time is not None
        ]
        leg.end = min(leg.end, max(over_at, leg.start + 1)) if leg.is_feeding and over_at is not None else leg.end
        leg.release = max(leg.end, min(limits)) if limits else None
        if leg.release is not None and leg.waiting_takers and over_at is None and not leg.tank and leg.storage != "UIS":
            self.displaced[leg] = leg.release

    def _start_of_taker(self, leg: Leg, taker: Leg, left: int, line: list[Leg]) -> int | None:
        """When a taker would have begun as published. None if it is not published, or its unit was not free."""
        floor = self._floor
        planned = taker.planned
        if taker.has_begun or planned.unit is None or planned.start is None or leg.course.record.fate == "held":
            return None
        waited = max(0, planned.start - (leg.planned.end or planned.start))
        ready = max(each.end for each in taker.suppliers if each.has_begun)
        wished = planned.start if planned.start >= ready else ready + waited
        freed = [other.reported.end for other in line if other.reported.end is not None and other.reported.end <= left]
        start = max(ready, *freed, min(wished, left - leg.transfer))
        busy = (other for other in line if other is not leg and other.reported.start is not None)
        is_busy = any(
            other.start < start + taker.processing_time // 2
            and start < (other.reported.end or other.start + other.length // 2)
            for other in busy
        )
        return None if start > left or is_busy or floor.is_closed(planned.unit, start, start + 1) else start

    def _is_free(self, tank: str, since: int) -> bool:
        use = self._floor.uses.get(tank)
        releases = [each.tank_release for each in self._stays[tank] if each.tank] + ([use.release] if use else [])
        return all(release is not None and release <= since for release in releases)


def _has_left_unit(leg: Leg) -> bool:
    """Whether anything but the published schedule says that the output has begun to leave its unit."""
    is_taken = len(leg.waiting_takers) < len(leg.takers)
    is_reported = leg.reported.tank is not None or leg.reported.shows_end
    return leg.has_begun and (is_taken or is_reported or leg.followed_at is not None or leg.course.over_at is not None)


def _goes_ahead(first: Leg, second: Leg) -> bool:
    """Whether one output is published to use a tank before another."""
    return first.planned.tank == second.planned.tank and (first.planned.tank_start or 0) < (
        second.planned.tank_start or 0
    )


def _stays_in_place(leg: Leg) -> bool:
    """Whether the output is published to stay in its unit for its next task."""
    same_unit = (taker for taker in leg.takers if (taker.unit or taker.planned.unit) == leg.unit)
    return any(taker.planned.start is not None and taker.planned.start == leg.planned.release for taker in same_unit)
