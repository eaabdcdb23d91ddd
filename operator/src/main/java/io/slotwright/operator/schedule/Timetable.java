package io.slotwright.operator.schedule;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.ScheduleSpec;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The times that a cron line names in a time zone. */
public record Timetable(ExecutionTime times, ZoneId zone) {
    private static final CronParser PARSER = new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));

    /** Throws {@link InvalidSpecException} naming the field. */
    public static Timetable of(ScheduleSpec spec) {
        ZoneId zone;
        try {
            zone = ZoneId.of(spec.timeZone);
        } catch (DateTimeException e) {
            throw new InvalidSpecException("spec.timeZone: there is no time zone " + spec.timeZone);
        }
        try {
            return new Timetable(ExecutionTime.forCron(PARSER.parse(spec.schedule)), zone);
        } catch (RuntimeException e) {
            throw new InvalidSpecException("spec.schedule is no cron line of five fields: " + e.getMessage());
        }
    }

    /** Empty for a line that names no day that exists. */
    public Optional<Instant> after(Instant time) {
        return times.nextExecution(time.truncatedTo(ChronoUnit.SECONDS).atZone(zone))
                .map(ZonedDateTime::toInstant);
    }

    /** The last time that has come since then, if any has. A long gap is searched from its end. */
    public Optional<Instant> due(Instant since, Instant now) {
        for (Duration window = Duration.ofMinutes(1); ; window = window.multipliedBy(4)) {
            Instant from = Collections.max(List.of(since, now.minus(window)));
            Optional<Instant> last = Stream.iterate(
                            after(from),
                            next -> next.isPresent() && !next.get().isAfter(now),
                            next -> next.flatMap(this::after))
                    .flatMap(Optional::stream)
                    .reduce((_, later) -> later);
            if (last.isPresent() || from.equals(since)) {
                return last;
            }
        }
    }
}
