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
