// The few sliders that Present shows, out of all that a page has to offer.
//
// A slider is a field (epidash/ui/forms.py) whose `name` is its dotted path in the parameters, or else that has its own
// `value` and `set`. A page with controls of its own lists them in `E.slidersOf[page](params)`; `main` marks the few.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const USUAL_COUNT = 4;
  E.slidersOf ??= {};

  const valueAt = (holder, path) => path.split(".").reduce((inner, key) => inner?.[key], holder);
  const applies = (field, values) => Object.entries(field.when ?? {}).every(([name, allowed]) => allowed.includes(values[name]));
  const fits = (field) => Boolean(field.slider) || field.kind === "choice" || field.kind === "flag";

  const cellsOf = (table, rows) =>
    rows.flatMap((row, index) =>
      table.row.filter((field) => field.slider && applies(field, row)).map((field) =>
        ({ ...field, name: `${table.name}.${index}.${field.name}`, label: `${table.label}, row ${index + 1}: ${field.label}`, when: table.when })));

  const declared = (params) => {
    const { fields } = E.store.spec;
    const open = fields.filter((field) => !field.group && applies(field, params));
    const sliders = open.filter((field) => field.slider && params[field.name] !== null);
    const more = fields.filter((field) => field.group && field.slider && applies(field, params) && params[field.name] !== null);
    const main = [...sliders, ...open.filter((field) => field.kind === "choice" || E.store.result.answer?.choices[field.name])];
    main.push(...more.slice(0, Math.max(0, 2 - sliders.length)));
    return fields.flatMap((field) =>
      field.kind === "rows" ? cellsOf(field, params[field.name]) : fits(field) || main.includes(field) ? [{ ...field, main: main.includes(field) }] : []);
  };

  const optionsOf = (panel) =>
    panel.fields.filter(fits).map((field) => {
      const name = `${panel.id}.${field.name}`;
      const set = (next) => E.change({ options: E.withValue(E.store.options, name, next) }, name);
      const values = E.store.options[panel.id];
      return { ...field, name, label: `${E.bare(panel.title)}: ${field.label}`, when: {}, idle: !applies(field, values), isOption: !panel.first, value: values[field.name], set };
    });

  // All on offer, with the options of `panels`. Those that have no effect on the scenario as it stands are `idle`.
  E.allSliders = (panels = []) => {
    const { spec, params } = E.store;
    const own = E.slidersOf[spec.name];
    const listed = own ? own(params).map((field) => ({ ...field, when: {} })) : declared(params).map((field) => ({ ...field, idle: !applies(field, params) }));
    return [...listed, ...spec.panels.filter((panel) => panels.includes(panel.id)).flatMap(optionsOf)];
  };

  // Those that a step names. Otherwise what the step changes or has new since the last, or the plot's own options, and then the page's choice.
  E.slidersFor = (step, panels) => {
    const all = E.allSliders(panels).filter((field) => !field.idle);
    if (step?.sliders) return step.sliders.flatMap((name) => all.find((field) => field.name === name) ?? []);
    const changes = ({ name }) => {
      if (step.givens?.some((given) => given.changed && given.slider === name)) return true;
      const [before, after] = [step.before, step.after].map((state) => valueAt(state?.params, name));
      return before !== undefined && before !== after;
    };
    const leading = step ? all.filter((field) => field.slider && changes(field)) : all.filter((field) => field.isOption).slice(0, 2);
    const ranked = [...leading, ...all.filter((field) => field.main && field.slider), ...all.filter((field) => field.main || field.isStart === false)];
    const chosen = [...new Set(ranked)].slice(0, USUAL_COUNT);
    return all.filter((field) => chosen.includes(field));
  };

  E.FewSliders = ({ sliders }) => {
    const { params, error, result } = E.store;
    const fields = sliders.map((field) => ({ kind: "number", unit: "", ...field, when: {}, help: "" }));
    const values = { ...params, ...Object.fromEntries(fields.map((field) => [field.name, field.set ? (field.rounded ?? field.value) : valueAt(params, field.name)])) };
    const onChange = (path, next, replaces, pushed) => {
      const { set } = fields.find(({ name }) => name === path);
      if (set) set(next);
      else E.changeParam(path, next, replaces, pushed);
    };
    // A start pushes its end along even where only one of the two is shown.
    const slide = (field, next) => {
      const sibling = (name) => field.name.replace(/[^.]*$/, name);
      const leaf = field.name.split(".").at(-1);
      const earlier = E.allSliders().find((other) => other.before === leaf && other.name === sibling(other.name.split(".").at(-1)));
      const [direction, other] = next > values[field.name] ? [1, field.before && sibling(field.before)] : [-1, earlier?.name];
      const [pushed, now] = [Number((next + direction * 5 * field.slider[2]).toPrecision(12)), other ? valueAt(params, other) : null];
      if (field.set || typeof now !== "number" || direction * (pushed - now) <= 0) return onChange(field.name, next);
      return E.change({ params: E.withValue(E.withValue(params, field.name, next), other, Math.min(field.high, Math.max(field.low, pushed))) }, field.name);
    };
    return h("div", { className: "fields" },
      fields.map((field) =>
        h(E.Field, { key: field.name, field, scope: "stage", values, error, choices: result.answer?.choices[field.name], onChange, onSlide: slide })));
  };
})();
