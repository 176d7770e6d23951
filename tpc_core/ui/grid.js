// A table of text fields, for widgets.grid. It reports all its cells, as they were typed or pasted.
export default function ({ data, parentElement, setStateValue }) {
  const table = parentElement.querySelector("table") ?? build(data, parentElement, setStateValue);
  [...table.tBodies[0].rows].forEach((row, down) => {
    fieldsOf(row).forEach((field, across) => {
      if (field.value === data.cells[down]?.[across]) field.ariaInvalid = data.faults[down][across];
    });
  });
}

const fieldsOf = (row) => [...row.querySelectorAll("input")];
const make = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));

function build({ label, headings, names, cells }, parent, setStateValue) {
  const box = make(parent, "div", { className: "tpc" });
  const table = make(box, "table", { className: "fields", ariaLabel: label });
  const hint = make(box, "p", { className: "note", role: "alert", hidden: true });
  const [head, body, grows] = [table.createTHead().insertRow(), table.createTBody(), !names.length];
  for (const textContent of [...names.slice(0, 1), ...headings]) make(head, "th", { textContent, scope: "col" });

  const addRow = (texts = []) => {
    const row = body.insertRow();
    const name = names[body.rows.length] ?? `row ${body.rows.length}`;
    if (!grows) make(row, "th", { textContent: name, scope: "row" });
    headings.forEach((heading, across) => {
      const look = { type: "text", autocomplete: "off", size: 4, ariaLabel: `${heading}, ${name}` };
      make(row.insertCell(), "input", { value: texts[across] ?? "", ...look });
    });
  };
  const texts = () => [...body.rows].map((row) => fieldsOf(row).map((field) => field.value));
  const grow = () => grows && (texts().at(-1)?.some(Boolean) ?? true) && addRow();
  let pause;
  const report = () => {
    clearTimeout(pause);
    const rows = texts();
    while (grows && rows.length && !rows.at(-1).some(Boolean)) rows.pop();
    setStateValue("cells", rows);
  };
  const placeOf = (field) => [field.closest("tr").sectionRowIndex, fieldsOf(field.closest("tr")).indexOf(field)];

  cells.forEach((row) => addRow(row));
  grow();
  body.addEventListener("input", (event) => {
    [hint.hidden, event.target.ariaInvalid] = [true, false];
    grow();
    clearTimeout(pause);
    pause = setTimeout(report, 1500); // so that a reload does not lose it
  });
  body.addEventListener("change", report);
  body.addEventListener("focusin", (event) => event.target.select());
  body.addEventListener("keydown", (event) => {
    const [down, across] = placeOf(event.target);
    const row = body.rows[down + { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (!row) return;
    event.preventDefault();
    fieldsOf(row)[across].focus();
  });
  body.addEventListener("paste", (event) => {
    const pasted = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    const block = pasted.split(/\r\n?|\n/).map((line) => line.split(pasted.includes("\t") ? "\t" : ";"));
    if (block.flat().length < 2) return void setTimeout(report);
    event.preventDefault();
    const [down, across] = placeOf(event.target);
    const [height, width] = [block.length, Math.max(...block.map((line) => line.length))];
    hint.hidden = across + width <= headings.length && down + height <= (grows ? 400 : body.rows.length);
    hint.textContent = `Nothing was pasted: ${height} × ${width} cells do not fit from here. Copy only the numbers.`;
    if (!hint.hidden) return;
    while (body.rows.length < down + height) addRow();
    block.forEach((line, row) => {
      line.forEach((text, column) => (fieldsOf(body.rows[down + row])[across + column].value = text.trim()));
    });
    grow();
    report();
  });
  return table;
}
