//! The five-segment bridge of P. Van Hentenryck's book on constraint satisfaction.

/// Each task, its duration, and the tasks that wait for its end.
#[rustfmt::skip]
pub const TASKS: [(&str, i64, &str); 46] = [
    ("start", 0, "a1 a2 a3 a4 a5 a6 ue"), ("ue", 10, ""), ("l1", 2, "t1 t2 t3 t4 t5"),
    ("a1", 4, "s1"), ("a2", 2, "s2"), ("a3", 2, "p1"),
    ("a4", 2, "p2"), ("a5", 2, "s5"), ("a6", 5, "s6"),
    ("p1", 20, "s3 k1"), ("p2", 13, "s4 k1"),
    ("s1", 8, "b1"), ("s2", 4, "b2"), ("s3", 4, "b3"),
    ("s4", 4, "b4"), ("s5", 4, "b5"), ("s6", 10, "b6"),
    ("b1", 1, "ab1"), ("b2", 1, "ab2"), ("b3", 1, "ab3"),
    ("b4", 1, "ab4"), ("b5", 1, "ab5"), ("b6", 1, "ab6"),
    ("ab1", 1, "m1"), ("ab2", 1, "m2"), ("ab3", 1, "m3"),
    ("ab4", 1, "m4"), ("ab5", 1, "m5"), ("ab6", 1, "m6"),
    ("m1", 16, "t1 k2"), ("m2", 8, "t1 t2 k2"), ("m3", 8, "t2 t3 k2"),
    ("m4", 8, "t3 t4 k2"), ("m5", 8, "t4 t5 k2"), ("m6", 20, "t5 k2"),
    ("t1", 12, "v1"), ("t2", 12, "stop"), ("t3", 12, "stop"), ("t4", 12, "stop"), ("t5", 12, "v2"),
    ("v1", 15, "stop"), ("v2", 10, "stop"),
    ("ua", 10, "stop"), ("k1", 0, "stop"), ("k2", 0, "stop"), ("stop", 0, ""),
];

/// Each resource, and the tasks that need it.
pub const RESOURCES: [(&str, &str); 7] = [
    ("crane", "l1 t1 t2 t3 t4 t5"),
    ("bricklaying", "m1 m2 m3 m4 m5 m6"),
    ("formwork", "s1 s2 s3 s4 s5 s6"),
    ("excavator", "a1 a2 a3 a4 a5 a6"),
    ("pile driver", "p1 p2"),
    ("pump", "b1 b2 b3 b4 b5 b6"),
    ("caterpillar", "v1 v2"),
];

/// For each pier: the last of its groundwork, its formwork, its concrete and its masonry.
pub const PIERS: [[&str; 4]; 6] = [
    ["a1", "s1", "b1", "m1"],
    ["a2", "s2", "b2", "m2"],
    ["p1", "s3", "b3", "m3"],
    ["p2", "s4", "b4", "m4"],
    ["a5", "s5", "b5", "m5"],
    ["a6", "s6", "b6", "m6"],
];
