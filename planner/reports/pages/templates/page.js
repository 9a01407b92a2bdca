"use strict";
// Night mode is restored before the first paint, so that no white flash spoils the eyes.
{
  const root = document.documentElement, key = "planner-night-mode";
  root.classList.add("scripted");
  try { root.classList.toggle("red", localStorage.getItem(key) === "on"); } catch { /* No storage. */ }
  addEventListener("DOMContentLoaded", () => {
    const box = document.getElementById("night-mode");
    box.checked = root.classList.contains("red");
    box.addEventListener("change", () => {
      root.classList.toggle("red", box.checked);
      try { localStorage.setItem(key, box.checked ? "on" : "off"); } catch { /* No storage. */ }
    });
  });
}
