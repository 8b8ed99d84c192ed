// The country of /outbreak: a box that searches as one types.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;

  const simple = (text) => text.normalize("NFD").replace(/[\u0300-\u036f.'’]/g, "").toLowerCase().trim();
  O.country = (code) => E.store.spec.data.countries.find((country) => country.code === code);

  // Whole names and codes first, then names that start so, then those that hold the text anywhere.
  const search = (typed) => {
    const text = simple(typed);
    const rank = ({ code, name, also }) => {
      const names = [name, ...also].map(simple);
      const tests = [names.includes(text), names.some((one) => one.startsWith(text)), simple(code) === text, names.some((one) => one.includes(text))];
      return tests.indexOf(true);
    };
    return E.store.spec.data.countries
      .map((country) => ({ ...country, rank: rank(country) }))
      .filter((country) => country.rank >= 0)
      .sort((one, other) => one.rank - other.rank);
  };

  O.Country = ({ onPick }) => {
    const code = O.useValue("country");
    const [draft, setDraft] = React.useState(null);
    const [active, setActive] = React.useState(null); // The marked entry, while the list is open.
    const [refusal, replaced] = [O.useError("country"), E.useStore((s) => s.replaced)];
    const close = () => {
      setDraft(null);
      setActive(null);
    };
    React.useEffect(close, [replaced]);
    React.useEffect(() => {
      document.getElementById(`country-${active}`)?.scrollIntoView({ block: "nearest" });
    }, [active]);

    const found = draft === null && active === null ? [] : search(draft ?? "");
    const open = active !== null && found.length > 0;
    const pick = (country) => {
      close();
      if ((country?.code ?? null) !== code) onPick(country);
    };
    const leave = () => {
      if (draft?.trim() === "") pick(null);
      else if (draft && (found.length === 1 || found[0]?.rank === 0)) pick(found[0]);
      else setActive(null);
    };
    const press = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        event.preventDefault();
        setActive(open ? (active + step + found.length) % found.length : 0);
      } else if (event.key === "Enter") {
        if (open && active >= 0) pick(found[active]);
        else leave();
      } else if (event.key === "Escape") close();
    };
    const type = ({ target }) => {
      setDraft(target.value);
      setActive(target.value.trim() ? 0 : -1);
    };
    const unknown = draft && !open && (found.length
      ? `Several countries match “${draft}”. Pick one from the list.`
      : `No country called “${draft}” has data here. Try a similar country, or leave this empty.`);
    const error = unknown || refusal;
    return h(O.Row, { path: "country", label: "Country", error },
      h("div", { className: "ob-search" },
        h("input", {
          ...O.inputProps("country", error), type: "text", className: "line", role: "combobox", autoComplete: "off",
          placeholder: "For ages, contacts", value: draft ?? O.country(code)?.name ?? code ?? "",
          "aria-expanded": open, "aria-controls": "countries", "aria-autocomplete": "list",
          "aria-activedescendant": open && active >= 0 ? `country-${active}` : null,
          onChange: type, onKeyDown: press, onBlur: leave, onFocus: ({ target }) => target.select(), onClick: () => setActive(active ?? -1),
        }),
        h("ul", { id: "countries", role: "listbox", "aria-label": "Countries", hidden: !open, onMouseDown: (event) => event.preventDefault() },
          open && found.map((country, index) =>
            h("li", { key: country.code, id: `country-${index}`, role: "option", "aria-selected": index === active, onClick: () => pick(country) }, country.name)))));
  };
})();
