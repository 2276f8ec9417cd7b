// Fit names into a width, keeping the part that tells them apart.

const LONGEST = 40;
const ruler = document.createElement("canvas").getContext("2d");

export function shortened(names, width) {
  ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  const fits = (text) => ruler.measureText(text).width <= width;
  const words = names.map((name) => [...name]);
  const shared = sharedStart(words);
  return words.map((letters) => {
    let text = letters.join("");
    for (let kept = Math.min(letters.length - 1, LONGEST); kept > 0 && !fits(text); kept--) {
      text = excerpt(letters, shared, kept);
    }
    return text;
  });
}

/** How many letters all the words begin with. 0 for a single word. */
function sharedStart(words) {
  const differ = (letter, i) => words.some((word) => word[i] !== letter);
  return words.length ? Math.max(words[0].findIndex(differ), 0) : 0;
}

/** `kept` letters, from the start if that reaches well past position `shared`. */
function excerpt(letters, shared, kept) {
  const end = Math.min(Math.max(kept, shared + Math.ceil(kept / 2)), letters.length);
  const [before, after] = [end > kept ? "…" : "", end < letters.length ? "…" : ""];
  return before + letters.slice(end - kept, end).join("") + after;
}
