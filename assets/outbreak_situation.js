// The situation on /outbreak: the disease, the place, today and the hospitals. The rest is folded away.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;
  const PER_HEAD = ["beds", "icu_beds", "cases_per_day"];
  const SEVERITY = ["admission_share", "death_share"];
  const AGE_COLUMNS = { admission_share: "Admitted", death_share: "Die", immune_share: "Immune" };
  const UNFOLDED = [
    "disease", "r0", "latent_days", "infectious_days", "place", "country", "population", "immune_share", "by_age",
    "start_date", "days", "cases_per_day", "initial_cases", "doubling_days", "reported_share", "beds",
    "beds_occupied_share", "icu_beds", "options", "chosen", "observed", "observed_from",
  ];

  const field = (path, label, more) => h(O.Field, { key: path, path, label, ...more });
  const Part = ({ title, children }) => h("fieldset", { className: "ob-part" }, h("legend", null, title), children);
  const people = (count) => count.toLocaleString("en-US");

  // The example's beds and cases keep their rate per head as the population changes, until the user gives their own.
  const usual = (name, population) => {
    const example = E.store.spec.defaults.params;
    return Math.max(E.store.spec.data.fewest[name] ?? 1, Math.round(Number(((example[name] * population) / example.population).toPrecision(3))));
  };
  const count = (typed) => (typeof typed === "number" ? typed : Number(typed.replace(/[\s,'’](?=\d{3})/g, "")));
  const isUsual = (name, { params, result }) =>
    [params, result.state?.params ?? params].some(({ population }) => params[name] === usual(name, count(population)));
  const following = (population) => {
    const names = population >= 1 && population <= O.declared("population").high ? PER_HEAD : [];
    return Object.fromEntries(names.filter((name) => isUsual(name, E.store)).map((name) => [name, usual(name, population)]));
  };
  const setPopulation = (typed) => E.setParam("population", typed, following(count(typed)));
  const useExampleHint = (name) => E.useStore((s) => isUsual(name, s)) && "An example for a place of this size.";

  // With a country the shares by age are what counts, so a change for all ages scales them.
  const inStep = (name, typed) => {
    const { params, result } = E.store;
    const last = result.state?.params;
    const share = typeof typed === "number" ? typed : Number(typed.replace(",", ".").replace("%", "")) / 100;
    if (!(share >= 0 && share <= 1) || last?.by_age.length !== params.by_age.length) return {};
    const scaled = (own) => (own === null || !share || !last[name] ? null : Math.min(1, Number(((own * share) / last[name]).toPrecision(4))));
    return { by_age: params.by_age.map((row, band) => ({ ...row, [name]: scaled(last.by_age[band][name]) })) };
  };

  // A disease of one's own has to be asked for what the table would have given.
  const Own = () => {
    const name = E.useStore((s) => s.view.name);
    const severity = (path, label) => field(path, label, { onChange: (typed) => E.setParam(path, typed, inStep(path, typed)) });
    return h(React.Fragment, null,
      field("asymptomatic_share", "Without symptoms"),
      severity("admission_share", "Infections admitted"),
      severity("death_share", "Infections that are fatal"),
      h("label", { className: "ob-field text" }, "Title",
        h(E.Box, { field: { kind: "text" }, maxLength: 60, placeholder: "For the brief", value: name, onChange: (text) => E.change({ view: { ...E.store.view, name: text } }, "name") })));
  };

  const Disease = () => {
    const { diseases } = E.store.spec.data;
    const disease = diseases[O.useValue("disease")];
    const edited = E.useStore((s) => ["r0", "latent_days", "infectious_days"].some((name) => disease && s.params[name] !== disease.params[name]));
    const pick = (key) => {
      const { params } = E.store;
      const patch = { ...diseases[key]?.params, disease: key };
      // These are the place's own. A disease brings its usual ones only while the user has given none.
      for (const name of diseases[key] ? ["immune_share", "reported_share", "days"] : []) {
        const usualOf = (row) => row?.usual[name] ?? E.store.spec.defaults.params[name];
        patch[name] = params[name] === usualOf(disease) ? usualOf(diseases[key]) : params[name];
      }
      if (patch.by_age && params.by_age.some((row) => row.immune_share !== null)) {
        patch.by_age = params.by_age.map(({ immune_share }, band) => ({ admission_share: null, death_share: null, ...patch.by_age[band], immune_share }));
      }
      E.undoable("Undo the disease", () => E.setParams(patch));
    };
    return h(Part, { title: "Disease" },
      field("disease", h("label", { htmlFor: "param-disease", className: "ob-unseen" }, "Disease"), { stacked: true, onChange: pick }),
      field("r0", "R0: infected per case", { slider: true }),
      field("latent_days", "Days until infectious"),
      field("infectious_days", "Days infectious"),
      !disease && h(Own),
      disease &&
        h("details", { className: "ob-source help" },
          h("summary", null, edited ? "Changed from these sources" : "Starting points, and their sources"), E.rich(disease.source)));
  };

  const Place = () => {
    const country = O.country(O.useValue("country"));
    const population = O.useValue("population");
    const byAge = E.useStore((s) => Boolean(country) && s.params.by_age.some((row) => row.immune_share !== null));
    const whole = (next) => ({ population: next.population, ...following(next.population) });
    const onPick = (next) => {
      const { spec, params } = E.store;
      const given = ![country?.population, spec.defaults.params.population].includes(population);
      // Ages arrive with the first country, so the table's severity by age does too, unless the user changed its total.
      const table = spec.data.diseases[params.disease]?.params;
      const byAge = !country && !params.by_age.length && table && SEVERITY.every((name) => params[name] === table[name]);
      E.setParams({ country: next?.code ?? null, ...(next && !given && whole(next)), ...(byAge && { by_age: table.by_age }) });
    };
    const offer = country && country.population !== population &&
      h("button", { type: "button", className: "ob-link", onClick: () => E.setParams(whole(country)) }, `Use the whole country's ${people(country.population)}`);
    return h(Part, { title: "Place" },
      field("place", "Name", { placeholder: "Optional" }),
      h(O.Country, { onPick }),
      field("population", "Population", { onChange: setPopulation, hint: offer }),
      field("immune_share", "Already immune", { slider: true, hint: byAge && "Where the table by age gives a share, that one counts." }));
  };

  // The parameter is negative for halving. Here the direction is a choice, and the box holds plain days.
  const Doubling = () => {
    const path = "doubling_days";
    const [value, error] = [O.useValue(path), O.useError(path)];
    const [wish, setWish] = React.useState(false);
    const size = typeof value === "number" ? Math.abs(value) : (value ?? "").replace(/^\s*[-−]/, "");
    const halving = size === "" ? wish : size !== value;
    const set = (days, falls) => {
      setWish(falls);
      E.setParam(path, days === "" ? null : falls ? `-${String(days).replace(/^\s*[-−]/, "")}` : days);
    };
    const label = h(E.Select, {
      id: "trend", "aria-label": "Cases rise or fall", value: halving, onChange: (falls) => set(size, falls),
      choices: [[false, "Days to double"], [true, "Days to halve"]],
    });
    return h(O.Row, { path, label, error },
      h(E.Box, {
        ...O.inputProps(path, error), field: O.declared(path), value: size, placeholder: "If known",
        "aria-label": halving ? "Days to halve" : "Days to double", onChange: (typed) => set(typed.trim(), halving),
      }));
  };

  const Today = () => {
    const counted = O.useValue("cases_per_day") !== null;
    const hint = useExampleHint("cases_per_day");
    const kept = React.useRef(null);
    const startFrom = (cases) => {
      const { cases_per_day, doubling_days, population } = E.store.params;
      if (cases === counted) return;
      if (counted) kept.current = { cases_per_day, doubling_days };
      const before = kept.current ?? { cases_per_day: usual("cases_per_day", count(population) || 1) };
      E.setParams(cases ? before : { cases_per_day: null, doubling_days: null });
    };
    // Reported cases stay on their own dates.
    const today = O.useToday();
    const setDate = (text) => {
      const from = today && !/^\s*(today|now)\s*$/i.test(text) ? today : O.today();
      const day = /[a-z]|\d\D+\d/i.test(text) ? O.readDay(text, from) : null;
      if (text.trim() && !(Math.abs(day ?? Infinity) < 1e6)) throw new RangeError("Write a date, like “15 Oct 2020”.");
      const date = text.trim() ? O.dateOf(day, from).toISOString().slice(0, 10) : null;
      const { params, result } = E.store;
      const last = result.state?.params;
      const shift = params.observed && last && date ? O.dayOf(date, last.start_date) : NaN;
      E.setParam("start_date", date, Math.abs(shift) < O.declared("days").high ? { observed_from: last.observed_from - shift } : {});
    };
    // An emptied box would mean first cases, and vanish while the user types.
    const setCases = (typed) => E.setParam("cases_per_day", typed.trim() ? typed : "0");
    const doubles = E.useStore((s) => s.params.doubling_days !== null);
    return h(Part, { title: "Today" },
      h(O.DayField, { path: "start_date", label: "Date", day: 0, text: today ? O.dayText(0, today) : "", onText: setDate }),
      h("div", { className: "switch", role: "group", "aria-label": "Start from" },
        [[true, "Cases a day"], [false, "A few first cases"]].map(([cases, label]) =>
          h("button", { key: label, type: "button", "aria-pressed": cases === counted, onClick: () => startFrom(cases) }, label))),
      counted ? field("cases_per_day", "Reported cases a day", { hint, onChange: setCases }) : field("initial_cases", "People infected", { hint: "Not yet infectious. Count the unreported too." }),
      field("reported_share", "Infections reported"),
      (counted || doubles) && h(Doubling),
      h(Implied));
  };

  const Implied = () =>
    h("dl", { id: "implied", className: "ob-implied" },
      O.useExtra()?.implied.map(([label, value]) => h("div", { key: label }, h("dt", null, label), h("dd", null, value))));

  const Hospitals = () =>
    h(Part, { title: "Hospitals" },
      field("beds", "Beds in all", { hint: useExampleHint("beds") }),
      field("beds_occupied_share", "Full with other patients"),
      field("icu_beds", "Free in intensive care"));

  const Fold = ({ title, names, children }) => {
    const details = React.useRef();
    const [opened, setOpened] = React.useState(false);
    const hasError = E.useStore((s) => names.includes(s.error?.field.split(".")[0]));
    React.useEffect(() => {
      if (hasError) details.current.open = true;
    }, [hasError]);
    // What was never unfolded is not drawn, which spares every slider's move some thirty fields.
    return h("details", { className: "group", ref: details, onToggle: () => setOpened(true) }, h("summary", null, title), opened && children);
  };

  const Ages = () => {
    const { bands } = E.store.spec.data;
    const rows = O.useValue("by_age");
    const error = E.useStore((s) => (s.error?.field.startsWith("by_age") ? s.error : null));
    const blank = bands.map(() => Object.fromEntries(Object.keys(AGE_COLUMNS).map((name) => [name, null])));
    const shown = rows.length ? rows : blank;
    const cell = (index, name) => {
      const path = `by_age.${index}.${name}`;
      const onChange = (typed) => E.change({ params: E.withValue({ ...E.store.params, by_age: shown }, path, typed) }, path);
      const input = { ...O.inputProps(path, error?.field === path), "aria-describedby": "param-by_age-help", "aria-label": `${AGE_COLUMNS[name]}, ages ${bands[index]}` };
      return h("td", { key: name }, h(E.Box, { ...input, field: O.declared(path), value: shown[index][name], placeholder: "–", onChange }));
    };
    return h("div", { className: "ob-ages", "data-name": "by_age" },
      h("table", null,
        h("thead", null, h("tr", null, ["Age", ...Object.values(AGE_COLUMNS)].map((title) => h("th", { key: title }, title)))),
        h("tbody", null, bands.map((band, index) =>
          h("tr", { key: band }, h("th", { scope: "row" }, band), Object.keys(AGE_COLUMNS).map((name) => cell(index, name)))))),
      h(O.Messages, { path: "by_age", error: error?.message, hint: "With a country, these take the place of the figures for all ages. An empty box keeps that figure." }),
      rows.length > 0 && h(E.Button, { label: "Make all ages alike", onClick: () => E.setParams({ by_age: [] }) }));
  };

  const Rest = ({ fields }) => {
    const [values, error] = [E.useStore((s) => s.params), E.useStore((s) => s.error)];
    const onChange = (path, value, replaces) => E.changeParam(path, value, replaces, SEVERITY.includes(path) ? inStep(path, value) : {});
    const isSeason = ({ name }) => name === "season_peak_day";
    const shown = fields.filter((one) => !isSeason(one)).map((one) => (SEVERITY.includes(one.name) ? { ...one, help: "The shares by age move in step with this." } : one));
    return h(React.Fragment, null, h(E.Form, { fields: shown, flat: true, scope: "param", values, error, onChange }), fields.some(isSeason) && h(O.SeasonPeak));
  };

  const Folds = () => {
    const own = O.useValue("disease") === "own" ? ["asymptomatic_share", ...SEVERITY] : [];
    const rest = E.store.spec.fields.filter(({ name }) => !UNFOLDED.includes(name) && !own.includes(name));
    return [
      ...[...new Set(rest.map(({ group }) => group))].map((title) => {
        const fields = rest.filter(({ group }) => group === title);
        return h(Fold, { key: title, title: title || "More", names: fields.map(({ name }) => name) }, h(Rest, { fields }));
      }),
      h(Fold, { key: "ages", title: "Severity and immunity by age", names: ["by_age"] }, h(Ages)),
    ];
  };

  const toOptions = () => {
    document.querySelector(".ob-options").scrollIntoView({ block: "nearest" });
    document.getElementById("suggest-options").focus();
  };

  const Situation = React.memo(() =>
    h("section", { className: "ob-situation", "aria-labelledby": "situation-title" },
      h("header", null,
        h("h2", { id: "situation-title" }, "The situation"),
        h("button", { type: "button", className: "ob-link", onClick: toOptions }, "To the options ↓")),
      h(Disease), h(Place), h(Hospitals), h(Today), h(Folds)));

  E.OutbreakForm = () => {
    // Without a link, the example opens on today's date, before the first question goes to the server.
    React.useState(() => {
      const { params, spec } = E.store;
      const example = { ...spec.defaults.params, start_date: O.today(), chosen: 1 };
      if (!location.search && JSON.stringify(params) === JSON.stringify(spec.defaults.params)) E.store.params = example;
      spec.defaults = { ...spec.defaults, params: example };
    });
    return h(React.Fragment, null, h(Situation), h(O.Options));
  };
})();
