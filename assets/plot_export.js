// Saves a plot as PNG or SVG, or its numbers as CSV.
(() => {
  const E = (window.epidash ??= {});

  const save = (href, download) => Object.assign(document.createElement("a"), { href, download }).click();
  const escaped = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const unescaped = (label = "") => new DOMParser().parseFromString(label, "text/html").body.textContent;

  const cell = (value) => {
    if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(7))) : "";
    // A spreadsheet would run text that starts like a formula.
    return `"${String(value ?? "").replace(/^\s*[=+\-@]/, "'$&").replace(/"/g, '""')}"`;
  };

  const numbers = (div) => {
    const { meta } = div.layout;
    const titles = (meta.axes ?? []).map((axis) => E.bare(axis.title));
    const read = (axis, value) =>
      axis?.type === "date" ? new Date(value).toISOString().slice(0, 16).replace("T", " ") : (axis?.ticktext?.[value] ?? value);
    const rows = [["Series", titles[0] || "x", "y", "y is", "z"]];
    for (const trace of div._fullData) {
      const row = Number(trace.yaxis?.slice(1) || 1);
      const [xaxis, yaxis] = [div.layout.xaxis, div.layout[row > 1 ? `yaxis${row}` : "yaxis"]];
      const name = unescaped(div.data[trace.index].name) || "Unlabelled";
      const add = (x, y, z) => Number.isFinite(x) && rows.push([name, read(xaxis, x), read(yaxis, y), titles[row], z]);
      if (trace.type === "heatmap") {
        trace.z.forEach((line, j) => line.forEach((z, i) => add(trace.x[i], trace.y[j], trace.meta?.kinds?.[z] ?? z)));
      } else {
        trace.x?.forEach((x, i) => add(x, trace.y[i], trace.z?.[i]));
      }
    }
    const width = rows.slice(1).some((row) => row[4] !== undefined) ? 5 : 4;
    return rows.map((row) => row.slice(0, width).map(cell).join(",")).join("\r\n");
  };

  E.savePlot = async (div, title, filename, format) => {
    if (format === "csv") {
      const address = URL.createObjectURL(new Blob(["\ufeff", numbers(div)], { type: "text/csv" }));
      save(address, `${filename}.csv`);
      setTimeout(() => URL.revokeObjectURL(address), 10000);
      return;
    }
    const layout = {
      ...div.layout,
      annotations: div.layout.annotations?.map((note) => ({ ...note, visible: true })),
      title: { text: escaped(E.bare(title)), x: 0.02 },
      font: { ...div.layout.font, size: 14 },
      margin: { l: 70, r: 30, t: 90, b: 60 },
      showlegend: true,
      legend: { x: 1.02, xanchor: "left", tracegroupgap: 0 },
    };
    if (div.data.some((trace) => trace.colorbar)) layout.legend.x = 1.14;
    const size = { width: 1200, height: div.layout.meta.height + 260, scale: format === "png" ? 2 : 1 };
    save(await Plotly.toImage({ data: [...div.data, ...E.arrowTraces(div)], layout }, { format, ...size }), `${filename}.${format}`);
  };
})();
