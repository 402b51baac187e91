// pradkit: proton radiography after Bott et al., J. Plasma Phys. 83 (2017).
// MIT OR Apache-2.0. Generated from ffi/src by `make -C ffi bindings`; do not edit.
//
// Units are SI. The beam runs along +z, and an image is [y][x] with row 0 at the lowest y.
//
// A struct starts with its own sizeof. Set it with the struct's _defaults function or, where every
// default is zero, with an initialiser: `pradkit_maps maps = {.size = sizeof maps};`.
// A pointer to options, to a report, to an aperture or to optional outputs may be null.
//
// A job returns a status: 0 is success, a positive one a result with a caveat, and a negative one
// an error, after which the outputs are untouched. `message`, unless it is null, receives a
// sentence that names the cause.
//
// A workspace may have any alignment and any contents. A size query returns 0 for arguments that
// its job would refuse; call the job to learn why.
//
// The library allocates nothing and has no global state, so calls that write to separate buffers
// may run at the same time.
