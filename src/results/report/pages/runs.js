// The runs of a sweep or an optimization, and their table.
'use strict';

const {name: sweepName, columns, rows} = JSON.parse(byId('sweep-data').textContent);
const statusColumn = columns.indexOf('status');
const mostRowsShown = 2000;

const toNumber = text => (text.trim() === '' ? NaN : Number(text));
const valueText = text => (Number.isFinite(toNumber(text)) ? numberText(toNumber(text), 5) : text);
const statusOf = row => row[statusColumn];
// A run whose case was refused has taken no time, and has no folder.
const hasReport = row => ['completed', 'failed', 'interrupted'].includes(statusOf(row)) && row[statusColumn + 1] !== '0';
const reportOf = row => `./${encodeURIComponent(row[0])}/report.html`;

const isBar = k => k > statusColumn && columns[k].endsWith('.error') && columns.includes(columns[k].slice(0, -6));
/** The error bar of a column's value in a row, or NaN. */
const barOf = (row, k) => toNumber((k > statusColumn && row[columns.lastIndexOf(`${columns[k]}.error`)]) || '');
const withBar = (text, bar) => (text !== '' && bar >= 0 ? `${text} ± ${numberText(bar, 2)}` : text);
const isOwn = k => k > statusColumn && !/^(wall_seconds|mean_dissipation|.*\.mean_velocity_[xy])$/.test(columns[k]);

/** The options of a chart whose points, each with its `row`, open their runs. */
const opensRuns = {
  onClick(_, [item], chart) {
    const row = item && chart.data.datasets[item.datasetIndex].data[item.index].row;
    if (row && hasReport(row)) location.href = reportOf(row);
  },
};

function showTable() {
  const head = append(append(byId('runs'), 'thead'), 'tr');
  const rank = k => (k <= statusColumn ? 0 : isOwn(k) ? 1 : 2);
  const values = [...columns.keys()].filter(k => !isBar(k));
  const shown = values.sort((a, b) => rank(a) - rank(b)).slice(0, statusColumn + 11);
  for (const k of shown) append(head, 'th', columns[k]);
  const body = append(byId('runs'), 'tbody');
  for (const row of rows.slice(0, mostRowsShown)) {
    const tableRow = append(body, 'tr');
    const [run, ...cells] = shown.map(() => append(tableRow, 'td'));
    if (hasReport(row)) append(run, 'a', row[0]).href = reportOf(row);
    else run.textContent = row[0];
    cells.forEach((cell, k) => {
      if (k + 1 === statusColumn) append(cell, 'span', statusOf(row), `status ${statusOf(row)}`);
      else cell.textContent = withBar(valueText(row[shown[k + 1]]), barOf(row, shown[k + 1]));
    });
  }
  const isCut = rows.length > mostRowsShown || shown.length < values.length;
  if (isCut) byId('runs-note').textContent = 'The rest is in sweep.csv.';
}

setTitle(sweepName);
for (const status of new Set(rows.map(statusOf))) {
  const count = rows.filter(row => statusOf(row) === status).length;
  append(byId('header'), 'span', `${count} ${status}`, `status ${status}`);
}
showTable();
