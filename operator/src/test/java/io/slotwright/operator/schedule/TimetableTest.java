package io.slotwright.operator.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.api.ScheduleSpec;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class TimetableTest {
    private static Timetable of(String line, String zone) {
        ScheduleSpec spec = new ScheduleSpec();
        spec.schedule = line;
        spec.timeZone = zone;
        return Timetable.of(spec);
    }

    private static Instant at(String time) {
        return Instant.parse(time + ":00Z");
    }

    @Test
    void followsTheClocksOfItsZone() {
        Timetable paris = of("0 4 * * *", "Europe/Paris");

        assertThat(paris.after(at("2026-03-27T12:00"))).contains(at("2026-03-28T03:00"));
        assertThat(paris.after(at("2026-03-28T03:00"))).contains(at("2026-03-29T02:00"));
    }

    @Test
    void ofSeveralMissedTimesOnlyTheLastIsDue() {
        Instant now = at("2026-06-10T10:07").plusMillis(1500);

        assertThat(of("*/5 * * * *", "UTC").due(at("2020-01-01T00:00"), now)).contains(at("2026-06-10T10:05"));
        assertThat(of("0 0 1 1 *", "UTC").due(at("2020-01-01T00:00"), now)).contains(at("2026-01-01T00:00"));
        assertThat(of("*/5 * * * *", "UTC").due(at("2026-06-10T10:05"), now)).isEmpty();
        assertThat(of("* * * * *", "UTC").due(at("2026-06-10T10:06"), at("2026-06-10T10:07")))
                .contains(at("2026-06-10T10:07"));
    }

    @Test
    void aBadLineOrZoneNamesItsField() {
        assertThatThrownBy(() -> of("0 25 * * *", "UTC")).hasMessageStartingWith("spec.schedule");
        assertThatThrownBy(() -> of("", "UTC")).hasMessageStartingWith("spec.schedule");
        assertThatThrownBy(() -> of("0 3 * * *", "Mars/Olympus")).hasMessageStartingWith("spec.timeZone");
        assertThat(of("0 0 30 2 *", "UTC").after(at("2026-01-01T00:00"))).isEmpty();
    }
}
