package p
func f() {
	«while⇒for» n > 0 {
		n--
	}
}

package p
func f() {
	«let⇒var» n = 1
}

package p
func f() {
	«int n⇒var n int» = 1
}

package p
func f() {
	var n«:⇒» int = 1
}

package p
func f() {
	var n «:=⇒=» 1
}

package p
func f() {
	if a «===⇒==» b {
		g()
	}
}

package p
func f() {
	if a «and⇒&&» b {
		g()
	}
}

package p
func f() {
	if a {
		g()
	}«
	⇒ »else {
		h()
	}
}

package p
func f() {
	if a {
		g()
	} «elif⇒else if» b {
		h()
	}
}

package p
func f() {
	if a «g()⇒{ g() }»
}

package p
func f() {
	n := «ok ? 1 : 2⇒pick(ok, 1, 2)»
}

package p
func f() {
	for _, v «in⇒:= range» items {
		g(v)
	}
}

package p
func f() {
	xs := «[1, 2, 3]⇒[]int{1, 2, 3}»
}

package p
func f() {
	m := «⇒map[string]int»{"a": 1}
}

package p
func f() {
	g(
		1,
		2«⇒,»
	)
}

package p
func f() {
	p := Point{X« =⇒:» 1, Y« =⇒:» 2}
}

package p
func f() {
	s := a«
		+⇒ +
		» b
}

package p
func f() {
	«++n⇒n++»
}

package p
func f() {
	p«->⇒.»next = nil
}

package p
func f() {
	g(«'hi there'⇒"hi there"»)
}

package p
func f() {
	g("C:«\⇒\\»Users")
}

package p
func f() {
	g("«\d⇒\\d»+")
}

package p
func f() {
	g("one«⇒"», 2)
}

package p
func f() {
	«retrun⇒return» 1
}

package p
func f() {
	«try {
		g()
	} catch (e) {
	}⇒g()»
}

package p
func f() {
	«# ⇒// »count them
	g()
}

package p
func f() {
	switch n {
	case 1«⇒:»
		g()
	}
}

package p
func f() {
	go func() {
		g()
	}«⇒()»
}

package p
func f() {
	n := «new Point()⇒new(Point)»
}

package p
«function⇒func» f() {
}

package p
func f(a«:⇒» int) {
}

package p
func f() «-> ⇒»int {
	return 1
}

package p
func f() «int, error⇒(int, error)» {
	return 1, nil
}

package p
import «fmt⇒"fmt"»

package p
import (
	"fmt"«,⇒»
	"os"«,⇒»
)

package p
type User«⇒ struct» {
	Name string
}

package p
«struct User⇒type User struct» {
	Name string
}

package p
type User struct {
	Name«:⇒» string
	Age«:⇒» int
}

«⇒package main
»func main() {
}

package p
func f() {
	n «=:⇒:=» 1
}

package p
func f() {
	n «: =⇒:=» 1
}

package p
func f() {
	for «(i < 3)⇒i < 3» «do ⇒»{
	}
}

package p
func f() {
	var xs «int[]⇒[]int»
}

package p
func f() {
	var m «map<string, int>⇒map[string]int»
}

package p
func f() {
	n := «(int) x⇒int(x)»
}

package p
func f() {
	f := «(a) => a⇒func(a int) int { return a }»
}

package p
func f() {
	«throw err⇒panic(err)»
}

package p
func f() {
	if err != nil «⇒{»
		return
	}
}

package p
func f() {
	g(a«⇒,» b)
}

package p
func f() {
	g(h(1)«⇒)»
	k()
}

package p
func f() {
	g(«...xs⇒xs...»)
}

package p
func f() {
	xs := []int{1, 2«]⇒}»
}

package p
func f() {
	defer «g⇒g()»
}

package p
func f() {
	g(«“hi”⇒"hi"»)
}

package p
«public ⇒»func F() {
}

package p
«void⇒func» f() {
}

package p
«class User⇒type User struct» {
}

package p
func f«<T any>⇒[T any]»(a T) {
}

package p
func f(a int« = 1⇒») {
}
