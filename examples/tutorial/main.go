package main

import (
	"fmt"
	"log"
)

func main() {
	office, err := openOffice()
	if err != nil {
		log.Fatal(err)
	}
	office.book("ada", "A1")
	office.cancel("ada", "A1")
	office.book("bob", "A1")
	office.cancel("ada", "A1") // her browser sends the request again
	fmt.Println("booked:", office.book("ada", "A2"))
	if err := office.close(); err != nil {
		log.Fatal(err)
	}
}
