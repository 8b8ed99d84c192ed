// Arrowheads on the lines that ask for them. They are spaced on the screen, which only the browser knows.
(() => {
  const E = (window.epidash ??= {});
  const SVG = "http://www.w3.org/2000/svg";
  const PACE = 4;
  const APART = 230; // Pixels along a line.
  const MOST_ON_A_PIECE = 4;

  // On a corner a head would point nowhere, so it moves to the straightest stretch close by.
  const headNear = (piece, at) => {
    const span = (i) => (piece[i - 2] && piece[i + 3] ? Math.hypot(piece[i + 3].x - piece[i - 2].x, piece[i + 3].y - piece[i - 2].y) : 0);
    const best = [at - 5, at + 5].reduce((chosen, i) => (span(i) > span(chosen) + 0.1 ? i : chosen), at);
    return piece.slice(best, best + 2);
  };

  // For each such trace, its heads as the two points {x, y} that each runs between.
  E.arrowsOf = (div) =>
    div._fullData.filter((trace) => trace.visible === true && trace.meta?.arrows).map((trace) => {
      const { frame, xs, ys } = E.tracePixels(div, trace);
      const heads = E.walkLine(frame, xs, ys, PACE).filter((piece) => piece.length > 2).flatMap((piece) => {
        const count = Math.min(MOST_ON_A_PIECE, Math.ceil((piece.length * PACE) / APART));
        return Array.from({ length: count }, (_, i) => Math.floor(((piece.length - 1) * (i + 0.5)) / count)).map((at) => headNear(piece, at));
      });
      return { trace, heads, size: 2.6 + 1.6 * trace.line.width };
    });

  const outline = ([from, to], size) => {
    const scale = size / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
    const [dx, dy] = [(to.x - from.x) * scale, (to.y - from.y) * scale];
    const corners = [[1, 0], [-1, 0.8], [-0.5, 0], [-1, -0.8]];
    return `M${corners.map(([along, aside]) => [from.x + along * dx - aside * dy, from.y + along * dy + aside * dx].map((v) => v.toFixed(1))).join("L")}Z`;
  };

  E.drawArrows = (div) => {
    const arrows = E.arrowsOf(div);
    let layer = div.querySelector(".arrows");
    if (!layer && !arrows.length) return;
    if (!layer) {
      layer = document.createElementNS(SVG, "svg");
      layer.classList.add("arrows");
      div.querySelector(".main-svg").after(layer); // Above the curves, and below the tooltips.
    }
    while (layer.children.length > arrows.length) layer.lastChild.remove();
    arrows.forEach(({ trace, heads, size }, i) => {
      const path = layer.children[i] ?? layer.appendChild(document.createElementNS(SVG, "path"));
      path.setAttribute("d", heads.map((head) => outline(head, size)).join(""));
      path.setAttribute("fill", trace.line.color);
    });
  };

  // The same as traces, for a saved image.
  E.arrowTraces = (div) =>
    E.arrowsOf(div).map(({ trace, heads, size }) => {
      const { xaxis, [trace.yaxis.replace("y", "yaxis")]: yaxis } = div._fullLayout;
      const points = heads.flat();
      return {
        type: "scatter", mode: "markers", yaxis: trace.yaxis, showlegend: false,
        x: points.map(({ x }) => xaxis.p2c(x - xaxis._offset)),
        y: points.map(({ y }) => yaxis.p2c(y - yaxis._offset)),
        marker: { symbol: "arrow", angleref: "previous", color: trace.line.color, opacity: 1, line: { width: 0 }, size: points.map((_, i) => (i % 2) * 2.2 * size) },
      };
    });
})();
