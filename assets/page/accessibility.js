// Corrects the ARIA roles in Dash's controls, which screen readers would otherwise misreport.
import { all } from "./dom.js";

export function keepRolesFixed() {
  const changes = { subtree: true, childList: true, attributeFilter: ["aria-selected"] };
  new MutationObserver(fixRoles).observe(document.body, changes);
  fixRoles();
}

function fixRoles() {
  // These lists hold real inputs, which the role "option" would hide.
  for (const list of all(".dash-options-list[role=listbox]")) list.role = "group";
  for (const option of all(".dash-options-list-option[aria-selected]")) {
    option.role = option.ariaSelected = null;
  }
  // Dash sends Tab through a hidden input; the style sheet removes that one.
  for (const button of all('.dash-dropdown[tabindex="-1"]')) {
    button.tabIndex = 0;
    button.setAttribute("aria-labelledby", `${button.id}-label ${button.id}-value`);
  }
  for (const list of all(".dash-dropdown-content:not([aria-label])")) list.ariaLabel = "Choices";
  for (const input of all(".field :is(input[id], .dash-dropdown):not([aria-describedby])")) {
    input.setAttribute("aria-describedby", `${input.id}-message`);
  }
}
