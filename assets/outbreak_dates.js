// Days as people say them: "in two weeks", "2 Nov", "six weeks". The scenario holds days from its `start_date`.
(() => {
  const O = ((window.epidash ??= {}).outbreak ??= {});
  const DAY_MS = 86400000;
  const RECENT_DAYS = 60; // A date with no year is in the past if it is this recent, and else to come.
  const MONTHS = "january february march april may june july august september october november december".split(" ");
  const COUNTS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");
  const UNITS = { days: 1, weeks: 7, wks: 7, fortnights: 14, months: 365.25 / 12, years: 365.25 };

  O.today = () => new Date(Date.now() - new Date().getTimezoneOffset() * DAY_MS / 1440).toISOString().slice(0, 10);
  O.dateOf = (day, today) => new Date(Date.parse(today) + Math.floor(day) * DAY_MS);
  O.dayOf = (date, today) => Math.round((Date.parse(date) - Date.parse(today)) / DAY_MS);

  O.dayText = (day, today) => {
    if (!today) return `day ${day}`;
    const date = O.dateOf(day, today);
    const month = MONTHS[date.getUTCMonth()];
    return `${date.getUTCDate()} ${month[0].toUpperCase()}${month.slice(1, 3)} ${date.getUTCFullYear()}`;
  };

  O.spanText = (days) => {
    const [count, unit] = days > 0 && days % 7 === 0 ? [days / 7, "week"] : [Number(days.toFixed(2)), "day"];
    return `${count} ${unit}${count === 1 ? "" : "s"}`;
  };

  const tidy = (text) => text.toLowerCase().replace(/\s+/g, " ").trim();

  // The readers give null for text of another kind, and throw a RangeError that says what is wrong with their own.
  const readSpan = (text) => {
    const [, digits, word, unit] = text.match(/^(?:(\d+(?:[.,]\d{1,2})?) ?|([a-z]+) )([a-z]*)$/) ?? [];
    const count = digits ? Number(digits.replace(",", ".")) : word === "a" ? 1 : COUNTS.indexOf(word);
    const name = Object.keys(UNITS).find((candidate) => candidate.startsWith(unit));
    if (count < 0 || !name) return null;
    return name === "days" ? count : Math.round(count * UNITS[name]);
  };

  const dateParts = (text) => {
    const iso = text.match(/^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/);
    if (iso) return iso.slice(1).map(Number);
    const [, first, mark, second, year] = text.match(/^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/) ?? [];
    if (year) {
      if (mark !== "." && first <= 12 && second <= 12 && Number(first) !== Number(second)) {
        throw new RangeError("Day and month could be either way round. Write the month as a word, like 2 Nov.");
      }
      return (second > 12 ? [year, first, second] : [year, second, first]).map(Number);
    }
    const words = text.replace(/(\d)(st|nd|rd|th)\b/, "$1").replace(/\b(of|the)\b|[.,]/g, " ").trim().split(/[ -]+/);
    const [day, name] = /^\d/.test(words[0]) ? words : [words[1], words[0]];
    const month = name?.length >= 3 ? MONTHS.findIndex((candidate) => candidate.startsWith(name)) + 1 : 0;
    const fits = month && /^\d\d?$/.test(day) && /^(\d{4})?$/.test(words.slice(2).join(" "));
    return fits ? [words[2] && Number(words[2]), month, Number(day)] : null;
  };

  const readDate = (text, today, near) => {
    const parts = dateParts(text);
    if (!parts) return null;
    if (!today) throw new RangeError("Set today's date first, or count in days.");
    const [year, month, day] = parts;
    const first = O.dateOf(near - RECENT_DAYS, today);
    const date = (year ? [year] : [0, 1].map((ahead) => first.getUTCFullYear() + ahead))
      .map((candidate) => new Date(Date.UTC(candidate, month - 1, day)))
      .find((candidate) => year || candidate >= first);
    if (date.getUTCMonth() !== month - 1) throw new RangeError("There is no such date.");
    return O.dayOf(date.toISOString(), today);
  };

  const readDay = (text, today, near = 0) => {
    const bare = text.replace(/^(from|on|in|after|until|till|to|by) /, "").replace(/^day | from now$/, "");
    const named = ["today", "tomorrow"].indexOf(bare === "now" ? "today" : bare);
    return named >= 0 ? named : (readDate(bare, today, near) ?? readSpan(bare === "next week" ? "a week" : bare));
  };

  O.readDay = (text, today) => readDay(tidy(text), today);

  // The day on which a measure ends, from a length or a date; null is for good.
  O.readEnd = (typed, start, today) => {
    const text = tidy(typed);
    if (/^(for ?)?(good|ever|always)$|^(no end|never|)$/.test(text)) return null;
    const span = readSpan(text.replace(/^for /, ""));
    const end = span === null ? readDay(text, today, start) : start + span;
    if (end === null) throw new RangeError("Write a length or a date, like “six weeks”, “14 Dec” or “for good”.");
    if (end <= start) throw new RangeError(`The end must come after the start, which is ${O.dayText(start, today)}.`);
    return end;
  };

  O.moved = ({ start, end }, to) => ({ start: to, end: end === null ? null : to + (end - start) });

  // A start keeps the measure's length, unless it gives one too: "in two weeks, for six weeks".
  O.readStart = (typed, measure, today) => {
    const [when, until] = tidy(typed).split(/,? (?=(?:for|until|till|to) )/);
    const start = readDay(when, today);
    if (start === null) throw new RangeError("Write a date or a wait, like “2 Nov”, “now” or “in two weeks”.");
    if (start < 0) throw new RangeError(`A measure cannot start before today, which is ${O.dayText(0, today)}.`);
    return until ? { start, end: O.readEnd(until, start, today) } : O.moved(measure, start);
  };
})();
