package p
func f() {
	x, y := 1«⇒,» 2
}

package p
func f() {
	if x «=⇒==» 1 {
	}
}

package p
func f() {
	for i := 0«,⇒;» i < 3«,⇒;» i++ {
	}
}

package p
func f() {
	«do {
	} while (a)⇒for a {
	}»
}

package p
func f() {
	s := "a" «. "b"⇒+ "b"»
}

package p
func f() {
	n := a «**⇒*» «2.0f⇒2.0»
}

package p
func f() {
	ch «->⇒<-» 1
}

package p
func f() {
	«const⇒var» n «int[3]⇒[3]int»
}

package p
func f() {
	g(«a: ⇒»1)
}

package p
func f() {
	v := m«{"a"}⇒["a"]» «?? 1⇒»
}

package p
func f() {
	fmt.Println("a"«⇒)»
}

package p
func f() {
	x := a
		«.⇒»g()
}

package p
func f(«⇒)» {
}

package p
func f()«:⇒» int {
}

package p
type T «= struct⇒struct» «(⇒{»
	A int
«)⇒}»

package p
«from "a" import b⇒import b "a"»

package p
type T struct {
	A int «json:"a"⇒`json:"a"`»
}
