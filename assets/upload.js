// Where the case counts of /data come from: the user's own file, and the download of the public sources.
//
// The file stays in the browser, which sends it again whenever a choice changes. The counts that come back
// are kept in this tab and travel with each question, so no server has to remember them.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const KEPT = "epidash.upload";
  const KEPT_FILE = "upload.file";
  const MOST_KEPT_BYTES = 2 * 2 ** 20;
  const NO_ANSWER = "The server did not answer. Try again.";
  // An answer about one column or sheet says nothing of another.
  const OUTDATES = {
    column: ["kind", "decimal", "hidden"],
    count: ["column", "kind", "decimal", "hidden", "repeats"],
    date_column: ["date_format", "weeks", "timestamps"],
    encoding: ["where", "column", "sheet", "date_column"],
  };
  OUTDATES.sheet = ["count", "first_date", "every", "empty_lines", ...Object.values(OUTDATES).flat()];
  OUTDATES.member = ["encoding", ...OUTDATES.sheet];

  const keep = (values) => {
    const extra = { ...E.store.extra, ...values };
    try {
      sessionStorage.setItem(KEPT, JSON.stringify(extra));
    } catch {
      // Storage is off or full: the counts last until the page is left.
    }
    return extra;
  };

  const kept = () => {
    try {
      return JSON.parse(sessionStorage.getItem(KEPT));
    } catch {
      return null;
    }
  };

  // A table of counts stays in the tab too, so that another place needs no new upload. Rows that may be patients' never do.
  const keepFile = (file, answers, { cases, decisions = [] }) => {
    E.session.set(KEPT_FILE, null);
    const mayBePatients = decisions.some(({ field }) => field === "count" || field === "repeats");
    if (!cases || mayBePatients || file.size > MOST_KEPT_BYTES) return;
    const reader = new FileReader();
    reader.onload = () => E.store.extra?.name === file.name && E.session.set(KEPT_FILE, { name: file.name, answers, content: reader.result.split(",").pop() });
    reader.readAsDataURL(file);
  };

  const keptFile = () => {
    const { name, answers, content } = E.session.get(KEPT_FILE) ?? {};
    return content && [new File([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))], name), answers];
  };

  const withAnswer = (answers, { field, label }, value) => {
    const others = answers.filter((old) => !OUTDATES[field]?.includes(old.field));
    const index = others.findIndex((old) => old.field === field && old.label === label);
    others[index < 0 ? others.length : index] = { field, label, value };
    return others;
  };

  const send = async (file, answers) => {
    const query = new URLSearchParams(answers.map(({ field, label, value }) => [field, field === "where" ? `${label}=${value}` : value]));
    try {
      const response = await fetch(`api/v1/read?${query}`, { method: "POST", body: file, headers: { "Content-Type": "application/octet-stream" } });
      return { ...(await response.json()), retry: response.status >= 500 };
    } catch {
      return { error: { message: "The file could not be sent. If it has changed since you opened it, open it again." }, retry: true };
    }
  };

  // Options go by their place in the list: a value may be empty, and is the user's own text.
  const Options = ({ value, options, onChange }) =>
    h("select", { value: options.findIndex(([key]) => key === value), onChange: ({ target }) => onChange(options[target.value][0]) },
      value === null && h("option", { value: -1, disabled: true }, "Choose…"),
      options.map(([, text], index) => h("option", { key: index, value: index }, text)));

  // A year passes through 0002, 0020 and 0202 while it is typed.
  const FirstDate = ({ value, onChange }) =>
    h("input", { type: "date", className: "line", min: "1600-01-01", max: "2200-12-31", defaultValue: value ?? "", onChange: ({ target }) => target.value && target.validity.valid && onChange(target.value) });

  const Decision = ({ decision, question, onChange }) => {
    const { field, label, value, options } = decision;
    const open = value === null;
    return h("label", { className: "decision", "data-field": field, "data-open": open },
      h("span", null, label),
      h(field === "first_date" ? FirstDate : Options, { value, options, onChange }),
      open && h("strong", { role: "alert" }, question));
  };

  const Preview = ({ rows: [head, ...rows] }) =>
    h("div", { className: "table preview", tabIndex: 0, role: "group", "aria-label": "The first rows of the file" },
      h("table", null,
        h("thead", null, h("tr", null, head.map((cell, key) => h("th", { key }, cell)))),
        h("tbody", null, rows.map((row, key) => h("tr", { key }, row.map((cell, i) => h("td", { key: i }, cell)))))));

  const Country = () => {
    const countries = E.useStore((s) => s.spec.data.countries);
    const value = E.useStore((s) => s.extra?.country ?? s.result.answer?.data?.country ?? "");
    return h("label", { className: "decision" },
      h("span", null, "Country, for ages and contacts"),
      h("select", { id: "upload-country", value, onChange: ({ target }) => E.setExtra(keep({ country: target.value })) },
        [["", "None"], ...countries].map(([code, name]) => h("option", { key: code, value: code }, name))));
  };

  const Population = () => {
    const value = E.useStore((s) => s.extra?.population ?? "");
    const known = E.useStore((s) => s.result.answer?.data?.population);
    const error = E.useStore((s) => (s.error?.field === "upload_population" ? s.error.message : ""));
    return h("label", { className: "decision", "data-open": value === "" && !known },
      h("span", null, value === "" && known ? "Population: the country's, of 2020" : "Population of the place"),
      h(E.Box, { id: "upload-population", field: { kind: "number" }, value, placeholder: known?.toLocaleString("en-US"), "aria-invalid": Boolean(error), onChange: (population) => E.setExtra(keep({ population })) }),
      error && h("span", { className: "error" }, error));
  };

  const ShareReported = () => {
    const value = E.useStore((s) => s.params.reported_share);
    const error = E.useStore((s) => (s.error?.field === "reported_share" ? s.error.message : ""));
    return h("label", { className: "decision", "data-open": value === 1 },
      h("span", null, "% of all infections that these counts hold"),
      h(E.Box, { id: "upload-share", field: { kind: "number", percent: true }, value, "aria-invalid": Boolean(error), onChange: (share) => E.setParam("reported_share", share) }),
      error && h("span", { className: "error" }, error));
  };

  const Reading = ({ upload, read }) => {
    const extra = E.useStore((s) => s.extra);
    const isAll = E.useStore((s) => s.params.reported_share === 1);
    if (!upload && !extra?.cases) return null;
    const { file, answers, reply = {}, busy } = upload ?? {};
    const { decisions = [], notes = [], preview = [], question, error, retry } = reply;
    const summary = upload ? reply.summary : extra.summary;
    return h("div", { className: "reading", "aria-busy": Boolean(busy) },
      h("p", { role: "status" }, h("strong", null, file?.name ?? extra.name), busy ? ": reading…" : summary && `: ${summary}`),
      !upload && h("p", { className: "help" }, "Open the file again to change how it is read."),
      error && h("p", { className: "error", role: "alert" }, error.message, " ", retry && h(E.Button, { label: "Try again", onClick: () => read(file, answers) })),
      h("div", { className: "decisions" },
        decisions.map((decision) =>
          h(Decision, { key: file.name + decision.field + decision.label, decision, question, onChange: (value) => read(file, withAnswer(answers, decision, value)) })),
        extra?.cases && h(React.Fragment, null, h(Country), h(Population), h(ShareReported))),
      extra?.cases && isAll && h("p", { className: "help" }, "Counts seldom hold every infection, and sentinel counts hold very few. At 100%, your options will show too few admissions and deaths."),
      notes.map((note, key) => h("p", { key, className: "help" }, note)),
      preview.length > 0 && h("details", { open: true }, h("summary", null, "The first rows"), h(Preview, { rows: preview })));
  };

  const useUpload = (maxBytes) => {
    const [upload, setUpload] = React.useState(null);
    const newest = React.useRef(0);
    const read = async (file, answers) => {
      const serial = ++newest.current;
      setUpload((old) => ({ file, answers, reply: old?.file === file ? old.reply : {}, busy: true }));
      const tooLarge = { error: { message: `The file is larger than ${maxBytes / 2 ** 20} MB. Keep only the rows and columns that you need.` } };
      const reply = file.size > maxBytes ? tooLarge : await send(file, answers);
      if (serial !== newest.current) return;
      setUpload({ file, answers, reply });
      const { dates, summary } = reply;
      const silent = new Set(reply.unreported);
      const cases = reply.cases?.map((count, day) => (silent.has(dates[day]) ? null : count));
      const where = reply.decisions?.filter(({ field, value }) => field === "where" && value !== null).map(({ label, value }) => [label, value]);
      // A country and a population that were given for other rows would not suit these.
      const { where: before, cases: had } = E.store.extra ?? {};
      const other = had && cases && JSON.stringify(before) !== JSON.stringify(where) ? { country: undefined, population: undefined } : {};
      E.setExtra(keep({ name: file.name, dates, cases, summary, where, ...other }));
      keepFile(file, answers, reply);
    };
    return [upload, read];
  };

  async function* jsonLines(response) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  }

  const usePublicData = () => {
    const [status, setStatus] = React.useState({ missing: [] });
    const [steps, setSteps] = React.useState({});
    const [busy, setBusy] = React.useState(false);
    const refresh = () => fetch("api/v1/data").then((response) => response.ok && response.json().then(setStatus), () => {});
    React.useEffect(() => {
      refresh();
    }, []);
    const pull = async () => {
      const show = (step) => setSteps((old) => ({ ...old, [step.source]: step }));
      setBusy(true);
      setSteps({});
      try {
        const response = await fetch("api/v1/data/pull", { method: "POST", body: "{}", headers: { "Content-Type": "application/json" } });
        if (response.ok) for await (const step of jsonLines(response)) show(step);
        else show({ source: "", state: "failed", text: (await response.json()).error.message });
      } catch {
        show({ source: "", state: "failed", text: NO_ANSWER });
      }
      await refresh();
      setBusy(false);
      E.setExtra(E.store.extra); // Asks again, now that there may be more places.
    };
    return { ...status, steps: Object.values(steps), busy, pull };
  };

  E.CaseSources = () => {
    const { missing, download, max_bytes: maxBytes, steps, busy, pull } = usePublicData();
    const [upload, read] = useUpload(maxBytes);
    const place = E.useStore((s) => s.params.place);
    const picker = React.useRef();
    React.useEffect(() => {
      const extra = kept();
      if (extra) E.setExtra(extra);
    }, []);
    React.useEffect(() => {
      const earlier = place === "upload" && !upload && keptFile();
      if (earlier) read(...earlier);
    }, [place]);
    const open = (file) => {
      if (!file) return;
      E.session.set(KEPT_FILE, null);
      // Dates and a population that were chosen for other counts would not suit these.
      const own = E.store.params.place === "upload" && E.store.extra?.name === file.name;
      const fresh = own ? {} : { start: null, end: null, window_start: null, window_end: null, population: null, incomplete_days: null };
      const { options, continue: onward } = E.store.options;
      if (!own) E.update({ extra: null, options: { ...E.store.options, options: { ...options, day: null }, continue: { ...onward, day: null } } });
      E.setParams({ place: "upload", ...fresh });
      read(file, []);
    };
    const drop = (event) => (event.preventDefault(), open(event.dataTransfer.files[0]));
    return h("section", { className: "case-sources card", "aria-label": "Case counts", onDragOver: (event) => event.preventDefault(), onDrop: drop },
      h("div", { className: "actions" },
        h(E.Button, { label: "Open your own file…", onClick: () => picker.current.click() }),
        h("span", { className: "help" }, maxBytes && `CSV, Excel, ods or JSON, also in gz or zip, up to ${maxBytes / 2 ** 20} MB. Nobody else sees it, and the server does not save it.`),
        h("input", { ref: picker, id: "case-file", type: "file", hidden: true, onChange: ({ target }) => (open(target.files[0]), (target.value = "")) })),
      missing.length > 0 && place !== "upload" &&
        h("div", { className: "actions" },
          download && h(E.Button, { label: busy ? "Downloading…" : "Download the public data", kind: "primary", disabled: busy, onClick: pull }),
          h("span", { className: "help" },
            `Not here yet: ${missing.join(", ")}. `,
            download ? "About 6 MB in all, from the publishers." : "The operator can add them with: epidash data pull")),
      steps.length > 0 &&
        h("ul", { className: "progress" }, steps.map(({ source, state, text }) => h("li", { key: source, className: state === "failed" ? "error" : "help" }, text))),
      place === "upload" && h(Reading, { upload, read }));
  };
})();
