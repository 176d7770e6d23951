// Gives each plot two buttons, which save it as a figure for a paper. The browser draws the file, not the server.

const SIZE = { width: 900, height: 620 };
const SCALES = { svg: 1, png: 3 };
const INK = "#1A1A1A";

function offerFigures() {
  for (const chart of document.querySelectorAll("[data-testid=stPlotlyChart]")) {
    if (chart.querySelector(".save-figure") || !chart.querySelector(".main-svg")) continue;
    const buttons = Object.assign(document.createElement("div"), { className: "save-figure" });
    for (const format of Object.keys(SCALES)) {
      const name = format.toUpperCase();
      const button = Object.assign(document.createElement("button"), { textContent: name, title: `Save as ${name}` });
      button.ariaLabel = `Save the plot as ${name}`;
      button.onclick = (event) => event.detail < 2 && saveFigure(chart.querySelector(".js-plotly-plot"), format);
      buttons.append(button);
    }
    chart.append(buttons);
  }
}

async function saveFigure(plot, format) {
  const { name, caption } = plot.layout.meta;
  const layout = structuredClone(plot.layout);
  const font = { color: INK, family: "Arial, Helvetica, sans-serif", size: 15 };
  Object.assign(layout, SIZE, { template: {}, font, paper_bgcolor: "white", plot_bgcolor: "white" });
  const captionHeight = 20 * (caption.split("<br>").length - 1);
  layout.height = Math.max(SIZE.height, plot.layout.height + 100) + captionHeight;
  layout.margin = { l: 80, r: 30, t: 62 + captionHeight, b: 70 };
  layout.title = { text: caption, font, x: 0.02, xanchor: "left", y: 1, yanchor: "top", yref: "container", pad: { t: 28 } };
  layout.legend = { font: { size: 14 } };
  for (const axis of [layout.xaxis, layout.yaxis]) Object.assign(axis, { automargin: true, showline: true, ticks: "outside" });
  await Plotly.downloadImage({ data: plot.data, layout }, { format, filename: name, scale: SCALES[format], width: layout.width, height: layout.height });
}
