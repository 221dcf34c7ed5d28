// Each line that must be reported ends in its code or its rule.
import { own as manage, RustString, type Owned, type Ref } from "ownership-ts";

export function moved(file: Owned<string>, piece: { move(): void }) {
  piece.move();
  piece.move();
  file.move().drop();
  return file.value; // E0382
}

export function conflict(text: RustString) {
  const word = text.slice(0, 5);
  text.clear(); // E0502
  return word.toString();
}

export function dangling(): Ref<number[]> {
  using list = manage([1]);
  return list.ref(); // E0597
}

export function careless(file: Owned<string>) {
  file.borrow(); // require-release
  moved(file, { move() {} }); // no-implicit-move
}
