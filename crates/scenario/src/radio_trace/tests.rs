use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;

use super::*;

/// Each row's seconds, loss, milliseconds of latency and rate.
fn read(text: &str) -> Vec<(f64, f64, f64, Option<u32>)> {
    let row = |&(at, patch): &(Span, RadioPatch)| {
        let radio = patch.applied_to(RadioSpec::default());
        (
            at.as_secs_f64(),
            radio.loss,
            radio.latency.as_millis_f64(),
            radio.bit_rate,
        )
    };
    parse(text, None).unwrap().common.iter().map(row).collect()
}

#[test]
fn a_trace_reads_the_same_however_it_was_saved() {
    let expected = [
        (0.0, 0.0, 30.0, Some(250_000)),
        (1.5, 0.25, 30.0, Some(12_500)),
    ];
    for text in [
        "time_s,loss,latency_ms,rate_kbps\n0,0,30,250\n1.5,0.25,,12.5\n",
        "time,loss,latency,bit_rate\n0s,0%,30ms,250kbps\n1500ms,25%,0.03s,12.5 kbit/s",
        "Time (s);Packet loss (%);Delay [ms];Bandwidth (Mbps)\n0;0;30;0,25\n1,5;25;NA;0,0125\n;;;\n",
        ",t_ms,rssi,rtt_ms,pdr,throughput\n0,0,-60,60,1,250000.0\n1,1500,-70,60,0.75,1.25e4\n",
        "# ping\ntimestamp\tloss_rate\tlatency_us\trate\n1700000000\t0\t30000\t250000\n1700000001.5\t.25\t30000\t12500",
        "\"timestamp\",\"loss\",\"latency_s\",\"rate\"\n2024-03-01T23:59:59-05:00,0,0.03,250000\n2024-03-02T00:00:00.5-05:00,0.25,0.03,12500",
        "Corridor,,,\ntime,loss,latency,rate\ns,%,ms,bps\n0,0,30,\"250,000\"\n1.5,25,30,\"12,500\"",
        "time;loss;latency_ms;rate\n0;0;30;250.000\n1,500;0,25;30;12.500",
        "time,loss,latency_ms,rate\n14:00:00,0,30,250000\n14:00:01.500,0.25,30,12500",
    ] {
        assert_eq!(read(text), expected, "{text}");
    }
}

#[test]
fn a_rate_of_zero_is_an_outage_for_as_long_as_it_lasts() {
    let losses = read("t,rate_mbps\n0,1\n1,0.00\n2,\n3,1")
        .into_iter()
        .map(|row| row.1);
    assert_eq!(Vec::from_iter(losses), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn what_could_be_misread_is_refused() {
    for (text, cause) in [
        ("time,loss", "at least one line of values"),
        ("0,0.1,20\n1,0.2,30", "line 1 does not name"),
        ("time,latency\n0,20", "line 2: `latency` cannot be `20`"),
        ("time,loss\n0,0.5\n1,30", "line 3: `loss` cannot be `30`"),
        ("time,loss\n5,0\n4,0", "line 3: time goes back"),
        ("time,rate_kbps\n0,\"1,200\"", "cannot be `1,200"),
        ("time,loss\n,0", "line 2 has no time"),
        ("time,rate_kB/s\n0,30", "bits a second"),
        (
            "time,loss\n0,0\n#VALUE!,0.5\n2,0",
            "line 3: `time` cannot be `#VALUE!`",
        ),
        ("time,loss\n0,0\n########,0.5", "line 3: `time` cannot be"),
        (
            "time,packets_lost\n0,0\n1,1",
            "no column says how many were sent",
        ),
        ("time,sent,loss\n0,100,0\n1,100,1", "a share, or a number"),
        ("time,sent,lost\n0,10,0\n1,20,1\n2,30,1", "running totals"),
        (
            "time,sent,lost\n0,0,0\n1,9,1\n2,9,1\n3,20,1",
            "running totals",
        ),
        ("time,sent,lost\n0,10,11", "`lost` is more than `sent`"),
        (
            "time,up_delay_ms,down_delay_ms\n0,1,2",
            "either `up_delay_ms` or",
        ),
        ("time,sample_rate,path_loss_db\n0,10,1", "does not name"),
        ("time,src,dst,loss\n0,0,1,0\n0,,2,0", "line 3 has no `src`"),
    ] {
        let error = parse(text, None).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

fn warnings(text: &str) -> String {
    parse(text, None).unwrap().said.as_slice().join("\n")
}

#[test]
fn a_column_is_known_by_its_whole_name() {
    let usual = (0.0, 0.0, 20.0, None);
    let (lossy, slow) = ((0.0, 0.25, 20.0, None), (0.0, 0.0, 5.0, None));
    for (names, cells, expected) in [
        ("success_rate", "0.75", lossy),
        ("Packet error rate", "0.25", lossy),
        ("PER (%)", "25", lossy),
        ("lost", "0.25", lossy),
        ("packets_sent,packets_lost", "100,25", lossy),
        ("packets,lost", "4,1", lossy),
        ("total_latency_ms", "5", slow),
        ("delay_per_packet_ms", "5", slow),
        ("sent,loss", "100,1.0", (0.0, 1.0, 20.0, None)),
        ("sent,received", "4,3", lossy),
        ("received,dropped", "3,1", lossy),
        ("sent,lost,loss_percent", "9,9,25", lossy),
        ("bits_per_second", "250000", (0.0, 0.0, 20.0, Some(250_000))),
        ("packets_per_second,delay_ms", "1,5", slow),
        ("sample_rate,path_loss_db,delay_ms", "1,1,5", slow),
        ("latency_std_ms,latency_ms", "1,5", slow),
        ("min_rtt_ms,avg_rtt_ms,max_rtt_ms", "1,10,99", slow),
        ("round_trip_time_ms", "10", slow),
        ("wifi_latency_ms", "5", slow),
        ("bit_error_rate,frame_rate,loss", "1,1,0", usual),
    ] {
        assert_eq!(
            read(&format!("time_s,{names}\n0,{cells}")),
            [expected],
            "{names}"
        );
    }
    assert_eq!(read("# time_s,delay_ms\n0,5"), [slow]);
}

#[test]
fn what_was_assumed_is_said() {
    let trace = parse("t,success_rate\n0,1", None).unwrap();
    assert_eq!(
        trace.said.notes(),
        ["`t` is the time; `success_rate` is the share delivered"]
    );
    assert!(trace.said.as_slice().is_empty());
    for (text, warning) in [
        (
            "t,wifi_loss\n0,0",
            "`wifi_loss` is taken for the share lost",
        ),
        (
            "t,loss,packets_per_second\n0,0,1",
            "not used: packets_per_second",
        ),
        ("t,loss,pdr\n0,0,0", "not used: pdr"),
        ("t,loss\n0,0\n1,NA", "1 cells are blank"),
        ("t,node,loss\n0,1,0\n0,2,1", "1 rows never apply"),
        ("t,src,dst,loss\n0,a,b,0", "a single link"),
    ] {
        assert!(
            warnings(text).contains(warning),
            "{text}: {}",
            warnings(text)
        );
    }
}

#[test]
fn a_ping_with_no_answer_is_an_outage() {
    for text in [
        "t,seq,rtt_ms\n0,1,8\n1,2,\n2,3,8",
        "t,delay_ms,jitter\n0,4,0\n1,Timeout,0\n2,4,0",
    ] {
        assert_eq!(
            Vec::from_iter(read(text).iter().map(|row| row.1)),
            [0.0, 1.0, 0.0]
        );
        assert!(warnings(text).contains("1 rows have no delay"));
    }
}

#[test]
fn the_user_can_name_the_columns() {
    let expected = parse("time_ms,pdr\n5,0.75", None).unwrap().common;
    for (text, names) in [
        ("Clock,seq,q\n5,1,0.75", "clock=time_ms, q=pdr"),
        ("Clock,loss,q\n5,1,0.75", "time_ms,-,pdr"),
        ("5,1,0.75", "time_ms,-,pdr"),
    ] {
        assert_eq!(
            parse(text, Some(names)).unwrap().common,
            expected,
            "{names}"
        );
    }
    assert!(
        parse("t,q\n0,1", Some("p=pdr"))
            .unwrap_err()
            .contains("no column `p`")
    );
}

#[test]
fn each_link_of_a_k7_trace_has_its_mean_over_the_channels() {
    let text = "{\"node_count\": 3}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count
        2030-05-01 09:00:00,0,1,11,-51,1.0,50
        2030-05-01 09:00:20,0,1,11,-51,0.0,50
        2030-05-01 09:00:10,0,1,12,-51,0.5,50
        2030-05-01 09:00:30,2,0,12,,0.5,50";
    let trace = parse(text, None).unwrap();
    let losses = |series: &Series| {
        Vec::from_iter(
            series
                .iter()
                .map(|(at, it)| (at.as_secs_f64(), it.values.loss)),
        )
    };
    let link = |ends: [u16; 2]| losses(&trace.links[&ends.map(RobotId)]);
    assert_eq!(link([0, 1]), [(0.0, 0.25), (10.0, 0.25), (20.0, 0.75)]);
    assert_eq!(link([2, 0]), [(0.0, 0.75)]);
    assert_eq!(losses(&trace.common), [(0.0, 1.0)]);
}

#[test]
fn every_kind_of_time_keeps_its_intervals() {
    for text in [
        "time,loss\n2030-03-31T01:59:58+01:00,0\n2030-03-31T03:00:02+02:00,1",
        "time,loss\n2030-03-31 01:00:00-0330,0\n2030-03-31T04:30:04Z,1",
        "time,loss\n1900000000000000,0\n1900000004000000,1",
        "time,loss\n1900000000000000000,0\n1900000004000000000,1",
        "start,end,seconds,loss\n0,4,4,0\n4,8,4,1",
        "time,sent,lost\n0,98,0\n4,99,99\n5,100,0",
    ] {
        assert_eq!(read(text)[1], (4.0, 1.0, 20.0, None), "{text}");
    }
}
