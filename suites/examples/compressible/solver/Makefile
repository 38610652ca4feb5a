# `make LIMITER=1` builds the solver with limited slopes, for flows with shocks. Run `make clean` before you change it.
LIMITER = 0
CFLAGS = -std=c17 -O1 -Wall -Wextra
CPPFLAGS = -DLIMITER=$(LIMITER)
LDLIBS = -ldl -lm
OBJECTS = files.o flow.o fluxes.o main.o problem.o settings.o

compressible: $(OBJECTS)
	$(CC) $(LDFLAGS) -o $@ $(OBJECTS) $(LDLIBS)

$(OBJECTS): $(wildcard *.h) Makefile

.PHONY: clean
clean:
	rm -f compressible $(OBJECTS)
