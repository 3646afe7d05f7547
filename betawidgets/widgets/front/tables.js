// A table to read, and a table to edit.

function scroller(model, table) {
  return h("div", { class: "bw-scroll", tabindex: 0, role: "group", "aria-label": model.get("description") }, table);
}

views.table = (context) => {
  const { model, el } = context;
  const title = h("h3", { class: "bw-heading" });
  const table = h("table");
  const pager = h("div", { class: "bw-pager" });
  const csv = downloadButton(model, "bw-link");
  csv.textContent = "Download CSV";
  el.append(h("div", { class: "bw-title-row" }, title, csv), scroller(model, table), pager);
  const control = (key, text, message, extra = {}) =>
    h("button", { type: "button", class: "bw-link", "data-key": key, onclick: () => model.send(message), ...extra }, text);

  watch(model, "_page description", () => {
    const { columns = [], numeric = [], rows = [], marked, actions, sort, descending, first, total } = model.get("_page");
    const align = (at) => (numeric[at] ? "bw-number" : null);
    const heading = (name, at) =>
      h(
        "th",
        { scope: "col", class: align(at), "aria-sort": sort === at && (descending ? "descending" : "ascending") },
        control(`sort${at}`, name, { action: "sort", column: at }, { class: "bw-sort" }),
      );
    const line = (cells, row) =>
      h(
        "tr",
        { class: marked[row] && "bw-marked" },
        ...cells.map((cell, at) => h("td", { class: align(at) }, cell)),
        actions &&
          h("td", { class: "bw-number" }, control(`row${row}`, actions[row], { action: "row", row }, { "aria-label": `${actions[row]} ${cells[0]}` })),
      );
    title.textContent = model.get("description");
    csv.setAttribute("aria-label", `Download CSV: ${title.textContent}`);
    el.hidden = !columns.length;
    refill(table, h("thead", {}, h("tr", {}, ...columns.map(heading), actions && h("td"))), h("tbody", {}, ...rows.map(line)));
    const last = first + rows.length;
    pager.hidden = rows.length === total;
    refill(
      pager,
      h("span", {}, `${(first + 1).toLocaleString("en")}–${last.toLocaleString("en")} of ${total?.toLocaleString("en")}`),
      control("back", "Previous", { action: "turn", by: -1 }, { disabled: first === 0 }),
      control("on", "Next", { action: "turn", by: 1 }, { disabled: last === total }),
    );
  });
};

views.grid = (context) => {
  const { model } = context;
  const columns = model.get("_columns").map((heading) => heading.replace(" (%)", ""));
  const body = h("tbody");
  const head = h("tr");
  const counted = model.get("_row_name") ? [model.get("_row_name")] : [];
  const heading = (name) => h("th", { scope: "col" }, name);
  watch(model, "_columns", () => head.replaceChildren(...[...counted, ...model.get("_columns")].map(heading), h("td")));
  const table = h("div", { class: "bw-scroll", role: "group" }, h("table", {}, h("thead", {}, head), body));
  const inputs = (row) => [...row.querySelectorAll("input")];
  const commit = (rows = [...body.rows]) => {
    const cells = rows.map((row) => inputs(row).map((input) => input.value));
    while (cells.length && !cells.at(-1).join("")) cells.pop();
    save(model, "cells", cells);
  };
  const typing = afterTyping(body, () => commit());

  function addRow() {
    const number = body.rows.length + 1;
    const cell = (name) => h("td", {}, h("input", { type: "text", autocomplete: "off", "aria-label": `${name}, row ${number}` }));
    const remove = h("button", { type: "button", class: "bw-remove", "aria-label": `Remove row ${number}` }, "×");
    const row = h("tr", {}, ...counted.map(() => h("th", { scope: "row" }, String(number))), ...columns.map(cell), h("td", {}, remove));
    remove.addEventListener("click", () => commit([...body.rows].filter((other) => other !== row)));
    body.append(row);
  }

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").slice(0, 1_000_000);
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    commit();
    const cell = event.target.closest("td");
    model.send({ action: "paste", text, row: cell.parentElement.sectionRowIndex, column: cell.cellIndex - counted.length });
  });

  // One empty row always waits at the bottom.
  watch(model, "cells _fault", () => {
    const [cells, fault] = [model.get("cells"), model.get("_fault")];
    while (body.rows.length <= cells.length) addRow();
    if (typing()) return;
    while (body.rows.length > cells.length + 1 && !body.lastChild.contains(document.activeElement)) body.lastChild.remove();
    [...body.rows].forEach((row, at) =>
      inputs(row).forEach((input, column) => {
        if (input.value !== (cells[at]?.[column] ?? "")) input.value = cells[at]?.[column] ?? "";
        input.setAttribute("aria-invalid", fault[0] === at && fault[1] === column);
      }),
    );
  });
  frame(context, table);
};
