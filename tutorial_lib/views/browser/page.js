// The stepper in a plain page: every stored story becomes one.

function mountSteppers() {
  for (const holder of document.querySelectorAll(".tl-stored")) {
    new StepperView(holder, holder.querySelector("script").textContent);
  }
}

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", mountSteppers);
else mountSteppers();
