// Presses the hidden button of a file that has just been made, as soon as the page shows it.
function saveFile(key, tries = 200) {
  const button = document.querySelector(`.st-key-${key} button`);
  if (!button) return tries && setTimeout(saveFile, 50, key, tries - 1);
  if (!button.dataset.pressed) button.click();
  button.dataset.pressed = "yes";
}
