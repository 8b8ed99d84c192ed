// Controls made from parameter declarations (epidash/models/params.py).
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const DAY_MS = 86400000;
  const PUSH_STEPS = 5; // The gap that a slider keeps when it pushes another along.

  const labelOf = (field) => [field.label, field.symbol && h("span", { key: 0, className: "symbol" }, " ", E.rich(field.symbol))];
  const concerns = (error, field) => error?.field.split(".")[0] === field.name;
  const applies = (field, values) => Object.entries(field.when).every(([name, allowed]) => allowed.includes(values[name]));

  const unitOf = (field, value, values) => {
    const date = new Date(Date.parse(values.start_date) + value * DAY_MS);
    if (field.unit !== "day" || typeof value !== "number" || Number.isNaN(date.getTime())) return field.unit;
    return `day, ${date.toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" })}`;
  };

  // A choice such as "stages.2.r" names a cell of the scenario, and is offered only while its row exists.
  const existing = (choices) =>
    Object.entries(choices).filter(([key]) => {
      const [table, row] = key.split(".");
      return !row || E.store.params[table]?.[row];
    });

  const Rows = ({ field, id, value: rows, error, onChange }) => {
    const replace = (next) => onChange(field.name, next, true);
    const column = field.sums_to_one;
    const total = column && rows.reduce((sum, row) => sum + Number(String(row[column]).replace(",", ".")), 0);
    const rescale = () =>
      replace(rows.map((row) => ({ ...row, [column]: Number((String(row[column]).replace(",", ".") / total).toFixed(6)) })));
    const cell = (row, index, inner) => {
      const path = `${field.name}.${index}.${inner.name}`;
      const props = {
        id: `${id}.${index}.${inner.name}`,
        value: row[inner.name],
        onChange: (value) => onChange(path, value),
        "aria-invalid": error?.field === path,
      };
      return h("label", { key: inner.name, className: `cell ${inner.kind}` },
        h("span", null, labelOf(inner), inner.unit === "day" && " day"),
        inner.kind === "choice" ? h(E.Select, { ...props, choices: existing(inner.choices) }) : h(E.Box, { ...props, field: inner }));
    };
    return h("div", { className: "rows" },
      rows.map((row, index) =>
        h("div", { key: index, className: "row", role: "group", "aria-label": `${field.label}, row ${index + 1}` },
          h("span", { className: "row-number" }, index + 1),
          h("div", { className: "cells" }, field.row.map((inner) => cell(row, index, inner))),
          h(E.Button, {
            label: "×", kind: "quiet", "aria-label": `Remove row ${index + 1}`, disabled: rows.length <= field.low,
            onClick: () => replace(rows.filter((_, other) => other !== index)),
          }),
          error?.field.startsWith(`${field.name}.${index}.`) && h("p", { className: "error" }, error.message))),
      h("div", { className: "actions" },
        h(E.Button, {
          label: rows.length < field.high ? "Add a row" : `At most ${field.high} rows`,
          disabled: rows.length >= field.high,
          onClick: () => replace([...rows, field.new_row]),
        }),
        total > 0 && Math.abs(total - 1) > 1e-5 && h(E.Button, { label: "Scale the shares to sum to 1", onClick: rescale })));
  };

  const Field = ({ field, scope, values, error, choices, onChange, onSlide }) => {
    const { name, kind } = field;
    const id = `${scope}-${name}`;
    const value = values[name];
    const set = (next) => onChange(name, next);
    const message = error && (kind !== "rows" || error.field === name) && error.message;
    const input = { id, value, onChange: set, "aria-invalid": Boolean(error), "aria-describedby": `${id}-help` };
    const label = h("label", { htmlFor: id }, labelOf(field));
    let body;
    if (kind === "rows") {
      body = [h("span", { className: "label" }, field.label), h(Rows, { field, id, value, error, onChange })];
    } else if (choices || kind === "choice") {
      body = [label, h(E.Select, { ...input, choices: choices ?? Object.entries(field.choices) })];
    } else if (kind === "flag") {
      const box = h("input", { ...input, type: "checkbox", checked: value, onChange: ({ target }) => set(target.checked) });
      body = [h("label", { className: "check" }, box, h("span", null, labelOf(field)))];
    } else if (kind === "text" || kind === "date") {
      body = [label, h(E.Box, { ...input, field })];
    } else {
      const slide = { id: `${id}-slider`, field, values, value: value ?? field.unset, onChange: (next) => onSlide(field, next), "aria-label": field.label };
      const toggle = ({ target }) => onChange(name, target.checked ? null : (field.unset ?? field.slider?.[0] ?? field.low), true);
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

  const Group = ({ title, hasError, children }) => {
    const details = React.useRef();
    React.useEffect(() => {
      if (hasError) details.current.open = true;
    }, [hasError]);
    return h("details", { className: "group", ref: details }, h("summary", null, title), h("div", { className: "fields" }, children));
  };

  // onChange(path, value, replaces, pushed): `replaces` is true where the value did not come from its own
  // box, and `pushed` holds other values that move with it.
  E.Form = ({ fields, scope, values, error, choices = {}, onChange }) => {
    const shown = fields.filter((field) => applies(field, values) || concerns(error, field));
    const onSlide = (field, next) => {
      const [direction, other] = next > values[field.name] ? [1, shown.find(({ name }) => name === field.before)] : [-1, shown.find(({ before }) => before === field.name)];
      const pushed = Number((next + direction * PUSH_STEPS * field.slider[2]).toPrecision(12));
      const pushes = other && direction * (pushed - values[other.name]) > 0;
      onChange(field.name, next, false, pushes ? { [other.name]: Math.min(other.high, Math.max(other.low, pushed)) } : {});
    };
    const draw = (field) =>
      h(Field, { key: field.name, field, scope, values, onChange, onSlide, choices: choices[field.name], error: concerns(error, field) ? error : null });
    const members = (title) => shown.filter((field) => field.group === title);
    const titles = [...new Set(shown.map((field) => field.group))].filter(Boolean);
    return h("div", { className: "form" },
      h("div", { className: "fields" }, members("").map(draw)),
      titles.map((title) =>
        h(Group, { key: title, title, hasError: members(title).some((field) => concerns(error, field)) }, members(title).map(draw))));
  };
})();
