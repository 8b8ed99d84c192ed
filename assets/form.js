// Controls made from parameter declarations (epidash/models/params.py).
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const DAY_MS = 86400000;
  const DATES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });
  const PUSH_STEPS = 5; // The gap that a slider keeps when it pushes another along.

  const labelOf = (field) => [
    field.label,
    field.symbol && h("span", { key: 0, className: "symbol" }, " ", E.rich(field.symbol)),
    field.percent && h("span", { key: 1, className: "unseen" }, " in percent"),
  ];
  const concerns = (error, path) => Boolean(error) && `${error.field}.`.startsWith(`${path}.`);
  const applies = (field, values) => Object.entries(field.when).every(([name, allowed]) => allowed.includes(values[name]));

  const unitOf = (field, value, values) => {
    if (field.percent) return field.unit.startsWith("share of") ? field.unit.replace("share", "%") : "";
    const date = new Date(Date.parse(values.start_date ?? E.store.params.start_date) + value * DAY_MS);
    if (field.unit !== "day" || typeof value !== "number" || Number.isNaN(date.getTime())) return field.unit;
    return `day, ${DATES.format(date)}`;
  };

  // A choice such as "stages.2.r" names a cell of the scenario, and is offered only while its row exists.
  const existing = (choices) =>
    Object.entries(choices).filter(([key]) => {
      const [table, row] = key.split(".");
      return !row || E.store.params[table]?.[row];
    });

  const asShare = (value) => (typeof value === "string" ? Number(value.replace(",", ".").replace("%", "")) / 100 : value);

  const Cell = ({ field, path, scope, value, error, onChange }) => {
    const offered = E.useStore((s) => s.result.answer?.choices[`${scope}.${path}`.replace(/^param\.|\.\d+/g, "")]);
    const props = { id: `${scope}-${path}`, value, onChange: (next) => onChange(path, next), "aria-invalid": error?.field === path };
    const name = h("span", null, labelOf(field), field.unit === "day" && " day");
    if (field.kind === "rows") return h("div", { className: "cell table-cell" }, name, h(Rows, { field, path, scope, rows: value, error, onChange }));
    let input = h(E.Box, { ...props, field });
    if (offered || field.kind === "choice") input = h(E.Select, { ...props, choices: offered ?? existing(field.choices) });
    if (field.kind === "flag") input = h("input", { ...props, type: "checkbox", checked: value, onChange: ({ target }) => onChange(path, target.checked) });
    return h("label", { className: `cell ${field.kind}` }, name, input);
  };

  const Rows = ({ field, path, scope, rows = [], error, onChange }) => {
    const replace = (next) => onChange(path, next, true);
    const column = field.sums_to_one;
    const total = column && rows.reduce((sum, row) => sum + asShare(row[column]), 0);
    const rescale = () => replace(rows.map((row) => ({ ...row, [column]: Number((asShare(row[column]) / total).toFixed(6)) })));
    const cells = (row, at) =>
      field.row
        .filter((inner) => applies(inner, row) || concerns(error, `${at}.${inner.name}`))
        .map((inner) => h(Cell, { key: inner.name, field: inner, path: `${at}.${inner.name}`, scope, value: row[inner.name], error, onChange }));
    // A table inside a row shows the errors of its own rows.
    const isAt = (at) => concerns(error, at) && error.field.split(".").length <= at.split(".").length + 1;
    return h("div", { className: "rows" },
      rows.map((row, index) =>
        h("div", { key: index, className: "row", role: "group", "aria-label": `${field.label}, row ${index + 1}` },
          h("span", { className: "row-number" }, index + 1),
          h("div", { className: "cells" }, cells(row, `${path}.${index}`)),
          h(E.Button, {
            label: "×", kind: "quiet", "aria-label": `Remove row ${index + 1}`, disabled: rows.length <= field.low,
            onClick: () => E.undoable("Undo the removal", () => replace(rows.filter((_, other) => other !== index))),
          }),
          isAt(`${path}.${index}`) && h("p", { className: "error" }, error.message))),
      h("div", { className: "actions" },
        h(E.Button, {
          label: rows.length < field.high ? "Add a row" : `At most ${field.high} rows`,
          disabled: rows.length >= field.high,
          onClick: () => replace([...rows, field.new_row]),
        }),
        total > 0 && Math.abs(total - 1) > 1e-5 && h(E.Button, { label: "Scale the shares to sum to 100%", onClick: rescale })));
  };

  // One control. `values` holds its value and its neighbours'; for a cell of a table that is the row, whose path is `at`.
  E.Field = ({ field, values, at, scope = "param", error: anyError, choices, onChange = E.changeParam, onSlide }) => {
    const { name, kind } = field;
    const path = at ? `${at}.${name}` : name;
    const id = `${scope}-${path}`;
    const value = values[name];
    const error = concerns(anyError, path) ? anyError : null;
    const set = (next) => onChange(path, next);
    const message = error && (kind !== "rows" || error.field === path) && error.message;
    const input = { id, value, onChange: set, "aria-invalid": Boolean(error), "aria-describedby": `${id}-help` };
    const label = h("label", { htmlFor: id }, labelOf(field));
    let body;
    if (kind === "rows") {
      body = [h("span", { className: "label" }, field.label), h(Rows, { field, path, scope, rows: value, error, onChange })];
    } else if (choices || kind === "choice") {
      body = [label, h(E.Select, { ...input, choices: choices ?? Object.entries(field.choices) })];
    } else if (kind === "flag") {
      const box = h("input", { ...input, type: "checkbox", checked: value, onChange: ({ target }) => set(target.checked) });
      body = [h("label", { className: "check" }, box, h("span", null, labelOf(field)))];
    } else if (kind === "text" || kind === "date") {
      body = [label, h(E.Box, { ...input, field })];
    } else {
      const slide = { id: `${id}-slider`, field, values, value: value ?? field.unset, onChange: onSlide ? (next) => onSlide(field, next) : set, "aria-label": field.label };
      const toggle = ({ target }) => onChange(path, target.checked ? null : (field.unset ?? field.slider?.[0] ?? field.low), true);
      body = [
        h("div", { className: "field-top" },
          h("div", null, label, h("span", { className: "unit" }, unitOf(field, value, values))),
          h(E.Box, { ...input, field, placeholder: field.null && "–" })),
        field.slider && h(E.Slider, slide),
        field.null &&
          h("label", { className: "check" },
            h("input", { id: `${id}-null`, type: "checkbox", checked: value === null, onChange: toggle }), field.null),
      ];
    }
    return h("div", { className: `field ${kind}`, "data-name": name, "data-unset": value === null }, ...body,
      h("div", { id: `${id}-help` },
        message && h("p", { className: "error" }, message),
        field.help && h("p", { className: "help" }, E.rich(field.help))));
  };

  // A slider's move renders only the fields that it changes.
  const SteadyField = React.memo((props) => h(E.Field, props), (old, next) => old.field === next.field && old.shows === next.shows);

  // By a group's title, a component that stands first in that group of the page's parameters.
  E.groupHeads ??= {};

  E.Group = ({ title, hasError, children }) => {
    const details = React.useRef();
    React.useEffect(() => {
      if (hasError) details.current.open = true;
    }, [hasError]);
    return h("details", { className: "group", ref: details }, h("summary", null, title), h("div", { className: "fields" }, children));
  };

  // onChange(path, value, replaces, pushed): `replaces` is true where the value did not come from its own
  // box, and `pushed` holds other values that move with it.
  E.Form = ({ fields, scope, values, error, choices = {}, flat, onChange }) => {
    const shown = fields.filter((field) => applies(field, values) || concerns(error, field.name));
    const slide = (field, next) => {
      const [direction, other] = next > values[field.name] ? [1, shown.find(({ name }) => name === field.before)] : [-1, shown.find(({ before }) => before === field.name)];
      const pushed = Number((next + direction * PUSH_STEPS * field.slider[2]).toPrecision(12));
      const pushes = other && direction * (pushed - values[other.name]) > 0;
      onChange(field.name, next, false, pushes ? { [other.name]: Math.min(other.high, Math.max(other.low, pushed)) } : {});
    };
    const latest = Object.assign(React.useRef({}).current, { onChange, slide });
    const handlers = React.useMemo(() => ({ onChange: (...given) => latest.onChange(...given), onSlide: (...given) => latest.slide(...given) }), []);
    const draw = (field) => {
      const { start_date: date, days } = E.store.params;
      const shows = JSON.stringify([values[field.name], values[field.slider?.[1]], date, days, choices[field.name], error]);
      return h(field.row ? E.Field : SteadyField, { key: field.name, field, scope, values, ...handlers, choices: choices[field.name], error, shows });
    };
    const members = (title) => shown.filter((field) => (flat ? "" : field.group) === title);
    const titles = flat ? [] : [...new Set(shown.map((field) => field.group))].filter(Boolean);
    return h("div", { className: "form" },
      h("div", { className: "fields" }, members("").map(draw)),
      titles.map((title) =>
        h(E.Group, { key: title, title, hasError: members(title).some((field) => concerns(error, field.name)) },
          scope === "param" && E.groupHeads[title] && h(E.groupHeads[title]),
          members(title).map(draw))));
  };
})();
