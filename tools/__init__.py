"""What runs outside the application: generators, command line, null driver and benchmark."""
