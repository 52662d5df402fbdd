// Each .filters bar narrows the [data-status] items in its own section.
for (const bar of document.querySelectorAll(".filters")) {
  const scope = bar.closest("section");
  const [search, status, count] = ["input", "select", "output"].map((tag) => bar.querySelector(tag));
  const items = [...scope.querySelectorAll("[data-status]")];
  const texts = items.map((item) => item.textContent.toLowerCase());
  const apply = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    items.forEach((item, j) => {
      const wanted = !status.value || item.dataset.status === status.value;
      item.hidden = !(wanted && words.every((word) => texts[j].includes(word)));
    });
    for (const group of scope.querySelectorAll("[data-group]")) {
      group.hidden = !group.querySelector("[data-status]:not([hidden])");
    }
    count.value = `${items.filter((item) => !item.hidden).length} of ${items.length}`;
  };
  bar.addEventListener("input", apply);
  // A link to an item that the filter hides clears the filter.
  addEventListener("hashchange", () => {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (target?.hidden && scope.contains(target)) {
      search.value = status.value = "";
      apply();
      target.scrollIntoView();
    }
  });
  bar.hidden = false;
  apply();
}
