// The option cards of /outbreak. The chosen one is open, and shows the fields of its measures.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;

  // By kind of measure: each field's name, its label, and how it is drawn.
  const CUT = [["cut", "Contacts cut by", { slider: true }], ["setting", "Where"]];
  const FIELDS = {
    contacts: CUT,
    trigger: [...CUT, ["on_cases", "On at cases a day"], ["off_cases", "Off at cases a day"]],
    isolate: [
      ["found_symptomatic", "Found, of cases with symptoms", { slider: true }],
      ["found_asymptomatic", "Found, of those without"],
      ["delay_days", "Days infectious before found", { hint: "People often infect others a day or two before symptoms." }],
    ],
    vaccinate: [
      ["doses_per_day", "Doses a day"], ["order", "Order"], ["uptake", "Willing to have it", { slider: true }],
      ["efficacy", "Protected by a dose"], ["protection_days", "Days until protected"], ["only_unprotected", "Only those not yet immune"],
    ],
    beds: [["beds", "Beds added"]],
  };

  O.Badge = ({ number }) => {
    const { letter, colour } = E.store.spec.data.marks[number];
    return h("span", { className: "ob-badge", style: { background: colour } }, letter);
  };

  O.choose = (chosen) => chosen !== E.store.params.chosen && E.setParam("chosen", chosen);

  // Changes some fields of one measure as one gesture, and makes its option the chosen one.
  O.setMeasure = (option, index, values) => {
    const measure = E.store.params.options[option].measures[index];
    E.setParam(`options.${option}.measures.${index}`, { ...measure, ...values }, { chosen: option + 1 });
  };

  // New measures are sized for the situation by the server, so a click waits for its word on what was just typed.
  const useWhenAnswered = () => {
    const [job, setJob] = React.useState(null);
    const ready = E.useStore((s) => Boolean(job && s.result.answer) && E.isAnswered());
    React.useEffect(() => {
      if (!ready) return;
      setJob(null);
      job(E.store.result.answer.data, E.store.params);
    }, [ready, job]);
    return (next) => setJob(() => next);
  };

  const Measure = ({ option, index, measure, today, onRemove }) => {
    const path = `options.${option}.measures.${index}`;
    const { kind, start, end } = measure;
    const title = O.declared(`${path}.kind`).choices[kind];
    const set = (values) => O.setMeasure(option, index, values);
    return h("div", { className: "ob-measure", role: "group", "aria-label": title },
      h("header", null, h("h4", null, title), h(E.Button, { label: "×", kind: "quiet", "aria-label": `Remove the measure: ${title}`, onClick: onRemove })),
      h("div", { className: "ob-dates" },
        h(O.DayField, {
          path: `${path}.start`, label: "Starts", day: start, text: O.dayText(start, today),
          hint: start ? `in ${O.spanText(start)}` : "now", onText: (text) => set(O.readStart(text, measure, today)),
        }),
        h(O.DayField, {
          path: `${path}.end`, label: "Lasts", day: end, text: end === null ? "for good" : O.spanText(end - start),
          hint: end === null ? "no end date" : `until ${O.dayText(end, today)}`, onText: (text) => set({ end: O.readEnd(text, start, today) }),
        })),
      FIELDS[kind].map(([name, label, more]) => h(O.Field, { key: name, path: `${path}.${name}`, label, ...more })),
      h(O.Messages, { path, error: O.useError(path) }));
  };

  const Editor = ({ option, index }) => {
    const path = `options.${index}.measures`;
    const [today, whenAnswered] = [O.useToday(), useWhenAnswered()];
    const setMeasures = (measures) => E.setParams({ options: E.withValue(E.store.params, path, measures).options });
    const add = ({ target: { value } }) => whenAnswered((extra, { options }) => setMeasures([...options[index].measures, extra.starters[value].measure]));
    const most = O.declared(path).high;
    return h("div", { className: "ob-editor" },
      option.measures.map((measure, place) =>
        h(Measure, {
          key: place, option: index, index: place, measure, today,
          onRemove: () => E.undoable("Undo the removal", () => setMeasures(option.measures.filter((_, other) => other !== place))),
        })),
      h("select", { id: `add-measure-${index}`, "aria-label": "Add a measure", value: "", disabled: option.measures.length >= most, onChange: add },
        h("option", { value: "" }, option.measures.length < most ? "Add a measure…" : `At most ${most} measures`),
        Object.entries(O.useExtra()?.starters ?? {}).map(([key, { label }]) => h("option", { key, value: key }, label))),
      h(O.Messages, { path, error: O.useError(path) }));
  };

  const Card = ({ option, index, room }) => {
    const number = index + 1;
    const { letter, colour } = E.store.spec.data.marks[number];
    const told = O.useExtra()?.options[number];
    const open = E.useStore((s) => s.params.chosen === number || Boolean(s.error?.field.startsWith(`options.${index}.`)));
    const path = `options.${index}.name`;
    const error = O.useError(path);
    const copy = () => {
      const { options } = E.store.params;
      const name = options[index].name && `${options[index].name.slice(0, O.declared(path).high - 7)} (copy)`;
      E.setParams({ options: [...options, { ...options[index], name }], chosen: options.length + 1 });
    };
    const remove = () => {
      const { options, chosen } = E.store.params;
      const rest = { options: options.filter((_, other) => other !== index), chosen: Math.min(chosen - (chosen > number), options.length - 1) };
      E.undoable("Undo the removal", () => E.setParams(rest));
    };
    const name = open
      ? h(E.Box, {
          ...O.inputProps(path, error), field: O.declared(path), value: option.name, placeholder: told?.name, title: "Type a name of your own",
          maxLength: O.declared(path).high, "aria-label": `Name of option ${letter}`, onChange: (text) => E.setParam(path, text),
        })
      : h("button", { type: "button", className: "ob-name", "aria-label": `Open option ${letter}: ${told?.name ?? ""}`, onClick: () => O.choose(number) }, option.name || told?.name);
    return h("li", { id: `option-${number}`, className: "ob-card", "data-open": open, style: { "--colour": colour } },
      h("header", null, h(O.Badge, { number }), name),
      open && h(O.Messages, { path, error }),
      h("div", { className: "ob-card-tools" },
        h("span", { className: "help", "data-within": told?.within }, told?.verdict),
        h(E.Button, { id: `copy-option-${number}`, label: "Copy", kind: "quiet", "aria-label": `Copy option ${letter}`, disabled: !room, onClick: copy }),
        h(E.Button, { id: `remove-option-${number}`, label: "Remove", kind: "quiet", "aria-label": `Remove option ${letter}`, onClick: remove })),
      open && h(Editor, { option, index }));
  };

  const Nothing = () => {
    const told = O.useExtra()?.options[0];
    const chosen = O.useValue("chosen") === 0;
    return h("li", { id: "option-0", className: "ob-card", "data-open": chosen, style: { "--colour": E.store.spec.data.marks[0].colour } },
      h("header", null,
        h("button", { type: "button", className: "ob-name", "aria-pressed": chosen, onClick: () => O.choose(0) }, "Do nothing"),
        h("span", { className: "help", "data-within": told?.within }, told?.verdict)));
  };

  // Text that is no day goes to the server as it is, which reads it as a number or refuses it.
  const Horizon = () => {
    const [days, today] = [O.useValue("days"), O.useToday()];
    const known = typeof days === "number";
    const onText = (text) => {
      const day = O.readDay(text, today);
      if (day !== null && day < 1) throw new RangeError("This must be a day after today.");
      E.setParam("days", day ?? text);
    };
    const hint = known ? `${O.spanText(days)} ahead` : "Write a date or a length, like “31 Dec” or “six months”.";
    return h(O.DayField, { path: "days", label: "Count results up to", day: days, text: known ? O.dayText(days, today) : days, hint, onText });
  };

  O.Options = React.memo(() => {
    const [options, extra, whenAnswered] = [O.useValue("options"), O.useExtra(), useWhenAnswered()];
    const most = O.declared("options").high;
    const room = options.length < most;
    const suggest = () => whenAnswered(({ suggested }) => E.undoable("Undo the suggestions", () => E.setParams({ options: suggested, chosen: 1 })));
    const add = (key) =>
      whenAnswered(({ starters }, { options: now }) =>
        E.setParams({ options: [...now, { name: "", measures: [starters[key].measure] }], chosen: now.length + 1 }));
    return h("section", { className: "ob-options", "aria-labelledby": "options-title" },
      h("header", null,
        h("h2", { id: "options-title" }, "The options"),
        h(E.Button, { id: "suggest-options", label: "Suggest options", kind: "primary", title: "Replace these with usual options for the disease and place", onClick: suggest })),
      h("ul", null, h(Nothing), options.map((option, index) => h(Card, { key: index, option, index, room }))),
      h(O.Messages, { path: "options", error: O.useError("options"), hint: !room && `There is room for ${most} options. Remove one to add another.` }),
      room &&
        h("div", { className: "ob-add", role: "group", "aria-label": "Add an option" },
          h("h3", null, "Add an option"),
          Object.entries(extra?.starters ?? {}).map(([key, { label }]) => h(E.Button, { key, id: `add-option-${key}`, label, onClick: () => add(key) }))),
      h(Horizon));
  });
})();
