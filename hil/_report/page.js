const data = JSON.parse(document.getElementById("data").textContent);

// The buttons are listed, to leave out the one that uploads the chart.
const modeBarButtons = [["toImage"], ["zoom2d", "pan2d", "resetScale2d"]];

function draw(place, figure) {
  const options = { responsive: true, displaylogo: false, modeBarButtons };
  return Plotly.react(place, figure.data, figure.layout, options);
}

for (const [place, figure] of Object.entries(data.figures)) draw(place, figure);
