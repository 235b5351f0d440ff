const a = <p>Hi«<p>⇒</p>»;

const a = <p>Hi</«b⇒p»>;

const a = <Button>Go</«Buton⇒Button»>;

const a = (
  <p>
    one<br«⇒ /»>
    two
  </p>
);

const a = (
  <div>
    <img src="a.png"«⇒ /»>
    <hr«⇒ /»>
  </div>
);

const a = (
  <ul>
    <li>One«⇒</li>»
    <li>Two</li>
  </ul>
);

const a = (
  <div>
    <Avatar name="Ada"«⇒ /»>
    <p>Hi</p>
  </div>
);

const a = (
  <div>
    <div>
      <p>Hi</p>
«⇒    </div>
»  </div>
);

const a = (
  <div>
    <p>Hi</p>
«⇒  </div>
»);
show(a);

const a = <p style=«{color: "red"}⇒{{color: "red"}}»>Hi</p>;

const a = <p id=«main⇒"main"»>Hi</p>;

const a = <p id="main«⇒"»>Hi</p>;

const a = <p id="a"«,⇒» title="b">Hi</p>;

const a = <p>{name«⇒}»</p>;

const a = <p>a «>⇒{">"}» b</p>;

const a = <p>{«if (ok) name⇒ok && name»}</p>;

const a = <p«⇒>»Hi there</p>;

const a = <p><b>Hi«</p></b>⇒</b></p>»;

const a = ok && (
  «⇒<>»<A />
  <B />«⇒</>»
);

const a = <p>{name«;⇒»}</p>;
