# Programs to copy from. Each target builds the library first, and fails if an answer is wrong.
#
#   make run        C, Fortran and OpenMP
#   make mpi        two local ranks
#   make firmware   a Cortex-M4F in QEMU

LIB := $(abspath $(or $(CARGO_TARGET_DIR),../target))/lib
ifeq ($(origin FC),default)
FC := gfortran
endif
MPICC ?= mpicc
MPIRUN ?= mpirun
FIRMWARE_TOOLS ?= arm-none-eabi-
CFLAGS ?= -O2
FFLAGS ?= -O2
WARNINGS := -Wall -Wextra -Werror -pedantic
C := -std=c99 $(WARNINGS) -I../include
HEADERS := ../include/pradkit.h cocoon.h
# A prefix for the C programs, such as valgrind.
UNDER ?=

.PHONY: run run-c mpi firmware clean FORCE
.DELETE_ON_ERROR:

run: run-c build/reconstruct-fortran build/threads-fortran
	build/reconstruct-fortran
	build/threads-fortran

run-c: build/minimal build/model build/reconstruct build/openmp build/threads
	$(UNDER) build/minimal < ../samples/turbulence.csv
	$(UNDER) build/reconstruct
	$(UNDER) build/model
	$(UNDER) build/openmp
	$(UNDER) build/threads

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
mpi: build/mpi
	OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
	    $(MPIRUN) -n 2 build/mpi $(PROTONS)

firmware: build/firmware.elf build/firmware-host
	SIZE=$(FIRMWARE_TOOLS)size NM=$(FIRMWARE_TOOLS)nm sh firmware/check.sh $^

$(LIB)/libpradkit.a: FORCE
	@$(MAKE) --no-print-directory -s -C ../ffi

$(LIB)/firmware/libpradkit.a: FORCE
	@$(MAKE) --no-print-directory -s -C ../ffi firmware

build:
	mkdir -p build

build/openmp build/threads: C += -fopenmp
build/%: %.c $(HEADERS) $(LIB)/libpradkit.a | build
	$(CC) $(C) $(CFLAGS) $< $(LIB)/libpradkit.a -lm -o $@

build/mpi: mpi/trace.c $(HEADERS) $(LIB)/libpradkit.a | build
	$(MPICC) $(C) $(CFLAGS) $< $(LIB)/libpradkit.a -lm -o $@

build/pradkit.o: ../include/pradkit.f90 | build
	$(FC) -std=f2018 $(WARNINGS) $(FFLAGS) -Jbuild -c $< -o $@

build/threads-fortran: OPENMP := -fopenmp
build/%-fortran: fortran/%.f90 build/pradkit.o $(LIB)/libpradkit.a
	$(FC) -std=f2018 $(WARNINGS) $(FFLAGS) $(OPENMP) -Jbuild $^ -o $@

INSTRUMENT := firmware/main.c firmware/detector.c
CORTEX := -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16
# firmware/cortex.c counts the calls that emulate double precision.
EMULATED := dadd dsub dmul ddiv f2d d2f dcmpeq dcmplt dcmple dcmpge dcmpgt

build/firmware.elf: $(INSTRUMENT) firmware/cortex.c firmware/board.h firmware/memory.ld \
        $(LIB)/firmware/libpradkit.a | build
	$(FIRMWARE_TOOLS)gcc $(C) -Os $(CORTEX) -nostartfiles --specs=nano.specs -T firmware/memory.ld \
	    -Wl,--gc-sections,-z,noexecstack $(EMULATED:%=-Wl,--wrap=__aeabi_%) $(filter %.c %.a,$^) -lm -o $@

build/firmware-host: $(INSTRUMENT) firmware/host.c firmware/board.h $(LIB)/libpradkit.a | build
	$(CC) $(C) $(CFLAGS) $(filter %.c %.a,$^) -o $@

clean:
	rm -rf build
