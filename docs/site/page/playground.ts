import { element } from "./dom.js";

/** Shows one section of the page at a time, with a radio button for each. */
export function offerChoices(page: Element): void {
  const choices = element("fieldset", { class: "choices" }, element("legend", {}, "Mistake"));
  const headings = [...page.querySelectorAll("h2")];
  headings[0].before(choices);
  const sections = headings.map((heading) => {
    const section = element("section", {});
    heading.before(section);
    do section.append(section.nextSibling!);
    while (section.nextSibling && section.nextSibling.nodeName !== "H2");
    return section;
  });
  const choose = (index: number) => {
    sections.forEach((section, at) => (section.hidden = at !== index));
    buttons[index].checked = true;
  };
  const buttons = headings.map((heading, at) => {
    const button = element("input", { type: "radio", name: "mistake" });
    button.onchange = () => choose(at);
    choices.append(element("label", {}, button, heading.textContent));
    return button;
  });
  const follow = () =>
    choose(
      Math.max(
        headings.findIndex(({ id }) => `#${id}` === location.hash),
        0,
      ),
    );
  addEventListener("hashchange", follow);
  follow();
}
