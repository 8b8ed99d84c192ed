// A lesson on paper: with axes to draw on and lines to write on, or with the answers.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const PLOT_HEIGHT = 230;
  const BLANK_HEIGHT = 155;

  // For each step that has been fetched, its plots. They come one at a time, to leave the server to others too.
  const usePlots = (opened) => {
    const [plots, setPlots] = React.useState([]);
    React.useEffect(() => {
      let wanted = true;
      const fetchAll = async () => {
        for (const step of E.stepsOf(opened)) {
          const plot = step.plot || step.firstPlot;
          const after = await E.fetchPlot(step.page, step.after, plot);
          const before = step.before && (await E.fetchPlot(step.page, step.before, plot));
          const noticed = step.noticePlot && step.noticePlot !== plot ? await E.fetchPlot(step.page, step.after, step.noticePlot) : null;
          if (!wanted) return;
          setPlots((old) => [...old, { plot, after, noticed, blank: E.blankOf(after.figure, before?.figure) }]);
        }
      };
      setPlots([]);
      fetchAll();
      return () => void (wanted = false);
    }, [opened]);
    return plots;
  };

  const Plot = ({ figure, error, content, title }) => {
    const rows = figure?.layout.yaxis ? figure.layout.meta.axes.length - 1 : 2;
    const height = figure?.layout.meta.isBlank ? BLANK_HEIGHT : PLOT_HEIGHT + 60 * (rows - 1);
    const drawn = React.useMemo(() => figure && E.restacked(figure, height, 11), [figure]);
    if (error) return h("p", { className: "error" }, error);
    if (drawn) return h(E.Plot, { figure: drawn, title, height, fontSize: 11 });
    return content.tables.map((table, key) => h(E.Table, { key, table, name: title }));
  };

  const Step = ({ step, number, plots, answers }) => {
    const titleOf = (plot) => step.plots.find(([id]) => id === E.plotParts(plot).id)?.[1] ?? "";
    const lines = h("div", { className: "sheet-lines", "aria-hidden": true }, h("div"), h("div"));
    const { plot, after, noticed, blank } = plots ?? {};
    return h("li", null,
      h("h2", null, `Step ${number}`, step.title && `: ${step.title}`),
      h(E.Givens, { page: step.pageTitle, givens: (!answers && step.givensBefore) || step.givens, most: 330 }),
      h("p", null, h("strong", null, "Predict. "), step.predict),
      !plots && h("p", { className: "help" }, "Working…"),
      answers
        ? h(React.Fragment, null,
            plots && h("div", { className: "sheet-plots" },
              h(Plot, { ...after, title: titleOf(plot) }),
              noticed && h(Plot, { ...noticed, title: titleOf(step.noticePlot) })),
            step.notice && h("p", { className: "noticed" }, h("strong", null, "Notice. "), step.notice))
        : h("div", { className: "sheet-plots" },
            blank?.curve && h("div", null, h("p", { className: "help" }, E.rich(E.sketchPrompt(blank))), h(Plot, { figure: blank.figure, title: titleOf(plot) })),
            h("div", null,
              h("p", null, "What do you expect, and why?"),
              lines,
              h("p", null, h("strong", null, "Notice. "), "Try it. What happened, and why?"),
              lines)));
  };

  E.Worksheet = ({ opened, answers, isOwn }) => {
    const plots = usePlots(opened);
    const steps = E.stepsOf(opened);
    const { title, aim } = opened.lesson;
    const isReady = plots.length === steps.length;
    React.useEffect(() => void scrollTo(0, 0), []);
    const instead = "Hand out the lesson's link or its file as well.";
    const link = opened.start ?? opened.link;
    const isCut = E.shortLine(E.absolute(link)).endsWith("…");
    const label = isCut ? "The link is too long to type. Scan the code, or click it in the PDF:" : "Open this lesson:";
    return h("article", { className: "worksheet", "aria-busy": !isReady },
      h("div", { className: "sheet-tools" },
        h(E.Button, { label: "Print or save as PDF", kind: "primary", disabled: !isReady, onClick: () => print() }),
        h("div", { className: "switch", role: "group", "aria-label": "Version" },
          ["Without answers", "With answers"].map((label, index) =>
            h("button", { key: label, type: "button", "aria-pressed": answers === Boolean(index), onClick: () => E.showSheet({ opened, isOwn, answers: Boolean(index) }) }, label))),
        h(E.Button, { label: "Back to the page", onClick: () => E.showSheet(null) })),
      h(E.LinkBlock, { link, label, instead },
        h("h1", null, title || "Worksheet"),
        aim && h("p", null, aim),
        h("p", { className: answers ? "sheet-kind" : "sheet-name" }, answers ? "With answers" : "Name")),
      isCut && h("p", { className: "help" }, `With the lesson's file, open ${E.shortLine(E.absolute(steps[0].page))} and choose Classroom, “Play a lesson file…”.`),
      h("ol", null, steps.map((step, index) => h(Step, { key: index, step, number: index + 1, plots: plots[index], answers }))));
  };
})();
