// Handing a scenario on: the link, files, the printed brief, and the ways into the classroom.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;

  const closeMenus = (keep) =>
    document.querySelectorAll("details.menu[open]").forEach((menu) => {
      if (keep(menu)) return;
      if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
      menu.open = false;
    });
  addEventListener("click", ({ target }) =>
    closeMenus((menu) => !target.isConnected || (menu.contains(target) && !target.matches(".links > a, .links > button[type=button]"))));
  addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(() => false));

  // Printing any page but a worksheet gives the brief.
  let modeOnScreen = null;
  const setMode = (mode) => {
    ReactDOM.flushSync(() => E.update({ view: { ...E.store.view, mode } }));
    dispatchEvent(new Event("epidash:resize"));
  };
  addEventListener("beforeprint", () => {
    if (!E.store.spec || E.store.sheet) return;
    modeOnScreen ??= E.store.view.mode;
    setMode("brief");
  });
  addEventListener("afterprint", () => {
    if (modeOnScreen) setMode(modeOnScreen);
    modeOnScreen = null;
  });

  const loadFile = async (file) => {
    const response = await fetch("api/v1/scenario", { method: "POST", body: file.slice(0, 300000) });
    const { error, scenario, link } = await response.json();
    if (error) return `${file.name} was not loaded, and nothing has changed. ${error.message}`;
    if (scenario.model !== E.store.spec.name) location.assign(link);
    else E.undoable("Undo loading the file", () => E.change({ params: scenario.params, view: { ...E.store.view, name: scenario.name ?? "", overlay: "" } }));
    return `Loaded ${file.name}.`;
  };

  const Share = ({ say }) => {
    const link = E.useStore((s) => s.result.link);
    const name = E.useStore((s) => s.view.name);
    const picker = React.useRef();
    const { isModel, name: page } = E.store.spec;
    const item = (label, onClick) => h("button", { type: "button", onClick }, label);
    const download = (label, kind) => h("a", { href: link && `download/${page}.${kind}?${link.split("?")[1]}`, download: "" }, label);
    const copy = async () => {
      try {
        await navigator.clipboard.writeText(E.absolute(link));
        say("The link is copied.");
      } catch {
        say(`Copy this link: ${E.absolute(link)}`); // Browsers keep the clipboard from plain http.
      }
    };
    const load = async ({ target }) => {
      const [file] = target.files;
      if (file) say(await loadFile(file).catch(() => `${file.name} could not be sent. Nothing has changed.`));
      target.value = "";
    };
    return h("details", { className: "menu" },
      h("summary", null, "Share"),
      h("div", { className: "links" },
        h("label", { className: "sheet" }, "Name, for files and the brief",
          h(E.Box, { id: "scenario-name", field: { kind: "text" }, maxLength: 60, value: name, onChange: (text) => E.change({ view: { ...E.store.view, name: text } }, "name") })),
        item("Copy link", copy),
        item("Brief to print or save as PDF", () => E.setView({ mode: "brief" })),
        isModel && download("Series as CSV", "csv"),
        isModel && download("Excel workbook", "xlsx"),
        isModel && download("Save scenario file", "json"),
        isModel && item("Load scenario file…", () => picker.current.click())),
      isModel && h("input", { ref: picker, id: "scenario-file", type: "file", accept: ".json,application/json", hidden: true, onChange: load }));
  };

  const Classroom = () => {
    const hasLesson = E.store.spec.lesson.length > 0;
    const item = (label, onClick) => h("button", { type: "button", onClick }, label);
    const play = () => {
      E.update({ playing: true });
      E.setView({ mode: "present" });
    };
    return h("details", { className: "menu" },
      h("summary", null, "Classroom"),
      h("div", { className: "links" },
        h("button", { type: "button", className: "on-phones", onClick: () => E.setView({ mode: "present" }) }, "Present"),
        item("Play time forward", play),
        item("Write a lesson", () => E.write()),
        hasLesson && item("Copy this page's lesson and change it", () => E.write(true)),
        hasLesson && h("a", { href: "#sheet=questions" }, "Worksheet of this page's lesson"),
        item("Play a lesson file…", () => E.pickLesson(E.playWritten, (lessonTrouble) => E.update({ lessonTrouble }))),
        h("a", { href: "course" }, "All lessons, as a course")));
  };

  E.Toolbar = () => {
    const { spec } = E.store;
    const { mode, name } = E.useStore((s) => s.view);
    const [message, say] = React.useState("");
    const button = (label, onClick, kind) => h(E.Button, { key: label, label, onClick, kind });
    const showAbout = () => {
      const about = Object.assign(document.getElementById("about"), { open: true });
      about.querySelector("summary").focus();
      about.scrollIntoView();
    };
    const tools =
      mode === "brief"
        ? [button("Print or save as PDF", () => print(), "primary"), button("Back to the page", () => E.setView({ mode: "normal" }))]
        : [
            spec.lesson.length > 0 && button("Lesson", () => E.goToStep(1)),
            spec.source && button("Model", showAbout),
            spec.isModel && h(E.PinMenu, { key: "pin" }),
            h(Share, { key: "share", say }),
            h(Classroom, { key: "classroom" }),
            button("Present", () => E.setView({ mode: "present" }), "present"),
          ];
    return h(React.Fragment, null,
      h("div", { className: "toolbar" }, tools),
      name && h("p", { className: "scenario-name" }, name),
      h("div", { className: "status", role: "status" },
        message && h("p", { className: "notice" }, h("span", null, message), button("Dismiss", () => say("")))));
  };

  E.BriefSettings = () => {
    const settings = E.useStore((s) => s.result.settings);
    if (!settings) return null;
    return h("section", { className: "brief-text" },
      h("h2", null, "Settings"),
      h("dl", null, settings.rows.map(([label, value], key) => h("div", { key }, h("dt", null, E.rich(label)), h("dd", null, E.rich(value))))));
  };

  E.BriefEnd = () => {
    const { assumptions, source, version } = E.store.spec;
    const link = E.useStore((s) => s.result.link);
    if (!link) return null;
    return h("section", { className: "brief-text" },
      h(E.LinkBlock, { link },
        source && h("h2", null, "Assumptions"),
        h("ul", null, assumptions.map((line, key) => h("li", { key }, E.rich(line)))),
        source && h("p", null, "Source: ", E.rich(source)),
        h("p", null, `Made with epidash ${version}, which explores scenarios and does not forecast.`)));
  };
})();
