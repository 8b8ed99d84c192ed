// The parts of /outbreak that only show what the server wrote: the situation in a line, the cautions and the brief.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;
  const MOST_NOTES = 3;
  const SHEET = { width: 660, height: 950, spare: 30 }; // Pixels inside the margins.
  const SIZES = [12.5, 12, 11.5, 11, 10.5, 10, 9.5];

  // Whether there are more measures than the brief has room to spell out.
  O.isLong = (options) => options.flatMap(({ measures }) => measures).length > 8;

  E.OutbreakLine = () => {
    // The style sheet gives the answer's figures and the tables' columns their options' colours.
    React.useLayoutEffect(() => {
      document.documentElement.dataset.outbreak = true;
      E.store.spec.data.marks.forEach(({ colour }, number) => document.documentElement.style.setProperty(`--option-${number}`, colour));
    }, []);
    return h("div", { className: "ob-line" },
      h("p", null, E.rich(O.useExtra()?.situation ?? "")),
      h(E.Button, { id: "open-brief", label: "Brief", title: "Two pages to print or save as PDF", onClick: () => E.setView({ mode: "brief" }) }));
  };

  // What the ranges find stands right under the answer. They arrive after it, by the slow lane, so its place is kept.
  E.OutbreakDoubts = () => {
    const found = E.useStore((s) => s.panels.ranges);
    const fresh = E.useStore((s) => s.panels.ranges?.version === (s.error ? s.result.version : s.version));
    return h("p", { className: "ob-doubts", "aria-busy": !fresh },
      h("span", { className: "found" }, E.rich(found?.error?.message ?? found?.content?.data.inShort ?? "")),
      !fresh && h("span", null, "Checking how sure this is…"));
  };

  const items = (texts) => texts.map((text, key) => h("li", { key }, E.rich(text)));
  const cautionsOf = ({ notes, cautions }, most) => [...[...new Set(Object.values(notes))].slice(0, most), ...cautions];

  E.OutbreakCautions = () => h("ul", { className: "ob-cautions" }, items(cautionsOf(O.useExtra())));

  E.OutbreakOptionsInWords = () => {
    const options = O.useExtra()?.options.slice(1) ?? [];
    if (!options.length) return null;
    const long = O.isLong(options);
    const words = (measures) => measures.map(({ brief, sentence }) => (long ? `${brief}.` : sentence)).join(" ");
    return h("section", { className: "brief-text ob-brief" },
      h("h2", null, "What each option is"),
      options.map(({ name, measures }, index) =>
        h("p", { key: index }, h(O.Badge, { number: index + 1 }), h("span", null, h("strong", null, name, ". "), words(measures)))));
  };

  // A long brief is set in smaller type, until it fits two sheets of Letter with room for the break between them.
  const fit = () => {
    const [root, page] = [document.documentElement, document.querySelector(".workbench")];
    if (root.dataset.mode !== "brief" || page.offsetWidth < SHEET.width) return;
    SIZES.some((size) => {
      root.style.setProperty("--brief-size", `${size}px`);
      const parts = [...page.querySelectorAll(".first-screen > *, .ob-brief > *, #panel-table, #panel-ranges, #panel-start, .ob-end li, .link-block")];
      const boxes = parts.map((part) => part.getBoundingClientRect());
      const { top, bottom } = page.getBoundingClientRect();
      const broken = boxes.find((box) => box.bottom > top + SHEET.height);
      return !broken || bottom - broken.top < SHEET.height - SHEET.spare;
    });
  };

  E.OutbreakBriefEnd = () => {
    React.useEffect(() => {
      const sizes = new ResizeObserver(() => document.documentElement.dataset.mode === "brief" && requestAnimationFrame(fit));
      sizes.observe(document.querySelector(".workbench"));
      addEventListener("epidash:resize", fit);
      return () => {
        sizes.disconnect();
        removeEventListener("epidash:resize", fit);
      };
    }, []);
    const [extra, link] = [O.useExtra(), E.useStore((s) => s.result.link)];
    const { assumptions, version } = E.store.spec;
    if (!extra) return null;
    return h("section", { className: "brief-text ob-end" },
      h("h2", null, "What this assumes"),
      h("ul", null, items([extra.inputs, assumptions[0], ...cautionsOf(extra, MOST_NOTES)])),
      h(E.LinkBlock, { link },
        h("h2", null, "Sources"),
        h("p", null, extra.sources),
        h("p", null, `Made with epidash ${version}, which explores scenarios and does not forecast.`)));
  };
})();
